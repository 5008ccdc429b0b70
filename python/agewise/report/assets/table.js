// The rows behind a chart, for readers who cannot see it or point at it.
function numbersTable(rows) {
  const names = Object.keys(rows[0] ?? {}).filter(
    (name) => !/^(location_id|remark|\w+_dataset)$/.test(name),
  );
  const cell = (name, value) =>
    typeof value === "number" && !/year$/.test(name)
      ? formatNumber(value, Number.isInteger(value) ? 0 : undefined)
      : String(value ?? "–");
  const line = (row) =>
    element("tr", {}, ...names.map((name) => element("td", {}, cell(name, row[name]))));
  const headings = names.map((name) => element("th", { scope: "col" }, name));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...rows.map(line)),
  );
}

function searchable(text) {
  return text
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase();
}

// Builds the table of places in a figure. Returns a function that shows some rows in it.
function placesTable(figure, all, chart, page) {
  const columns = chart.columns.filter(({ column }) => all.some((row) => isPresent(row[column])));
  const search = element("input", {
    type: "search",
    name: "search",
    placeholder: "Name, code or region",
  });
  const body = element("tbody");
  let [rows, sortedBy, direction] = [[], columns[0], 1];

  const headings = columns.map((each) => {
    const onclick = () => {
      direction = each === sortedBy ? -direction : "digits" in each ? -1 : 1;
      sortedBy = each;
      show();
    };
    const button = element("button", { type: "button", onclick }, each.label);
    return element("th", { scope: "col", className: "digits" in each ? "number" : "" }, button);
  });

  function compare(first, second) {
    const [a, b] = [first[sortedBy.column], second[sortedBy.column]];
    if (!isPresent(a) || !isPresent(b)) return isPresent(b) - isPresent(a);
    return direction * ascending(a, b);
  }

  function cell(row, { column, digits }) {
    const value = row[column];
    if (column === "location_name") {
      return element(
        "th",
        { scope: "row" },
        element("a", { href: placeAddress(page, row.location_id) }, value),
      );
    }
    if (digits === undefined) return element("td", {}, value ?? "–");
    return element(
      "td",
      { className: "number" },
      column === "year" ? (value ?? "–") : formatNumber(value, digits),
    );
  }

  function show(chosen = rows) {
    rows = chosen;
    const wanted = searchable(search.value.trim());
    const found = rows
      .filter((row) =>
        searchable([row.location_name, row.iso3, row.region].join(" ")).includes(wanted),
      )
      .sort(compare);
    body.replaceChildren(
      ...found.map((row) => element("tr", {}, ...columns.map((each) => cell(row, each)))),
    );
    headings.forEach((heading, index) => {
      heading.ariaSort =
        columns[index] !== sortedBy ? null : direction > 0 ? "ascending" : "descending";
    });
    figure.querySelector(".summary").textContent = `${found.length} of ${rows.length} places.`;
  }

  search.oninput = () => show();
  figure.querySelector(".controls").prepend(labelled("Search", search));
  const table = element(
    "table",
    { className: "places" },
    element("thead", {}, element("tr", {}, ...headings)),
    body,
  );
  figure.querySelector(".plot").append(element("div", { className: "scrolls" }, table));
  return show;
}
