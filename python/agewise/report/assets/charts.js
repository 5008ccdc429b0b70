// Each kind of chart turns the chosen rows into a specification, its data and a legend.

function pyramid(rows, chart, width) {
  const { poat, year } = rows[0];
  const groups = [
    { label: "Under 15", colour: "sky", from: 0, to: 15 },
    { label: poat ? "Working age" : "15 and over", colour: "blue", from: 15, to: poat ?? Infinity },
    { label: "Above the threshold", colour: "orange", from: poat ?? Infinity, to: Infinity },
  ].filter((group) => group.from < group.to);
  const top = rows.at(-1).age + 1;
  // The age that holds the threshold is drawn in two parts, as the ratios count it.
  const bars = rows.flatMap(({ age, female, male }) =>
    groups
      .filter((group) => group.from < age + 1 && group.to > age)
      .flatMap((group) =>
        [["male", -male], ["female", female]].map(([sex, persons]) => ({
          sex,
          age,
          persons,
          from: Math.max(age, group.from),
          to: Math.min(age + 1, group.to),
          colour: COLOURS[group.colour],
          tip: `Age ${age}${age + 1 === top ? " and over" : ""}, ${year}\nMale: ${formatNumber(male, 0)}\nFemale: ${formatNumber(female, 0)}`,
        })),
      ),
  );
  const widest = largest(bars.map((bar) => Math.abs(bar.persons)));
  const x = quantity("persons", {
    axis: { labelExpr: COMPACT.replaceAll("datum.value", "abs(datum.value)"), tickCount: 6 },
  });
  const y = (field) => quantity(field, { title: "Age", scale: { domain: [0, top], nice: false }, axis: { grid: false } });
  const caption = (text, align, dx) =>
    layer("middle", { type: "text", text, align, dx, y: 8, fontWeight: "bold" }, { x });
  const threshold = poat ? [{ age: poat, text: `Threshold ${formatNumber(poat, 1)}` }] : [];
  return {
    data: {
      bars,
      threshold,
      frame: [{ persons: -widest }, { persons: widest }],
      middle: [{ persons: 0 }],
      sixty_five: [{ age: 65 }],
    },
    spec: specification(width, width < NARROW ? 340 : 380, [
      layer("frame", { type: "rule", opacity: 0 }, { x }),
      layer("bars", { type: "rect", strokeWidth: 0.4 }, {
        x, x2: { datum: 0 }, y: y("from"), y2: { field: "to" }, fill: OWN_COLOUR, stroke: OWN_COLOUR, tooltip: TIP,
      }),
      layer("middle", { type: "rule", color: "white", strokeWidth: 1.5 }, { x }),
      layer("sixty_five", { type: "rule", color: COLOURS.ink, strokeDash: DASHES.dotted }, { y: y("age") }),
      layer("threshold", { type: "rule", color: COLOURS.ink, strokeWidth: 1.5 }, { y: y("age") }),
      layer("threshold", { type: "text", align: "right", x: "width", dy: -8, color: COLOURS.ink }, {
        y: y("age"), text: { field: "text" },
      }),
      caption("Male", "right", -50),
      caption("Female", "left", 50),
    ]),
    legend: [...groups, { label: "Age 65", colour: "ink", shape: "dotted" }],
  };
}

function driversIn(rows) {
  const isShown = (name) => name !== "territorial_change" || rows.some((row) => row[name]);
  return Object.entries(DRIVERS).filter(([name]) => isShown(name));
}

// One line of a bar chart for each label. Rows are keyed by number, since labels may repeat.
function labelledRows(labels, width) {
  const y = { field: "position", type: "ordinal", axis: null, scale: { paddingInner: 0.28, paddingOuter: 0.2 } };
  const limit = Math.min(210, 0.36 * width);
  const mark = { type: "text", align: "right", x: -8, limit, color: COLOURS.ink };
  return {
    y,
    labels: labels.map((label, position) => ({ ...label, position })),
    names: layer("labels", mark, { y, text: { field: "label" }, href: { field: "href" } }),
  };
}

// Each driver starts where the one above it ended, so the last ends at the total.
function waterfall([row], chart, width) {
  let reached = 0;
  const bars = driversIn([row]).map(([name, { label, colour }]) => ({
    name, label, colour: COLOURS[colour], from: reached, to: (reached += row[name]), value: row[name],
  }));
  bars.push({ name: "total", label: "Total change", colour: COLOURS.ink, from: 0, to: row.total, value: row.total });
  const { y, labels, names } = labelledRows(bars, width);
  const x = (field) => quantity(field, { axis: { tickCount: 6 } });
  return {
    data: {
      labels: labels.map(({ label, position }) => ({ label, position })),
      bars: labels.map((bar) => ({ ...bar, right: Math.max(bar.from, bar.to), text: formatChange(bar.value) })),
    },
    spec: specification(width, 250, [
      layer("bars", "bar", { y, x: x("from"), x2: { field: "to" }, color: OWN_COLOUR }),
      layer("bars", { type: "text", align: "left", dx: 5, fontWeight: "bold", color: COLOURS.ink }, {
        y, x: x("right"), text: { field: "text" },
      }),
      zeroLine("x"),
      names,
    ]),
    summary: `POADR went from ${formatNumber(row.poadr_start, 1)} in ${row.start_year} to ${formatNumber(row.poadr_end, 1)} in ${row.end_year}.`,
  };
}

function linkedLabels(rows, chart, page) {
  return rows.map((row) => ({
    label: row[chart.label],
    href: chart.label === "location_name" ? placeAddress(page, row.location_id) : null,
  }));
}

function barAxis(field, rows) {
  // A long chart has its scale where reading starts.
  return quantity(field, { axis: { orient: rows.length > 18 ? "top" : "bottom", tickCount: 6, labelExpr: COMPACT } });
}

// Drivers that raise POADR stack to the right of zero, and those that lower it to the left.
function stacks(rows, chart, width, page) {
  const drivers = driversIn(rows);
  const { y, labels, names } = labelledRows(linkedLabels(rows, chart, page), width);
  const totals = rows.map((row, position) => {
    const parts = drivers.map(([name, { label }]) => `${label}: ${formatChange(row[name])}`);
    const tip = [row[chart.label], ...parts, `Total: ${formatChange(row.total)}`].join("\n");
    return { position, value: row.total, tip };
  });
  const bars = rows.flatMap((row, position) => {
    const reached = { up: 0, down: 0 };
    return drivers.map(([name, { colour }]) => {
      const side = row[name] < 0 ? "down" : "up";
      const from = reached[side];
      return { ...totals[position], name, value: row[name], from, to: (reached[side] += row[name]), colour: COLOURS[colour] };
    });
  });
  const diamond = { type: "point", shape: "diamond", size: 110, opacity: 1, fill: COLOURS.ink, stroke: "white", strokeWidth: 1 };
  return {
    data: { labels, bars, totals },
    spec: specification(width, rows.length * (rows.length > 8 ? 20 : 36), [
      layer("bars", "bar", { y, x: barAxis("from", rows), x2: { field: "to" }, color: OWN_COLOUR, tooltip: TIP }),
      zeroLine("x"),
      layer("totals", diamond, { y, x: barAxis("value", rows), tooltip: TIP }),
      names,
    ]),
    legend: [...drivers.map(([, driver]) => driver), { label: "Total change", colour: "ink", shape: "diamond" }],
  };
}

function revisions(rows, chart, width, page) {
  const { y, labels, names } = labelledRows(linkedLabels(rows, chart, page), width);
  const bars = rows.map((row, position) => ({
    position,
    value: row.change,
    colour: COLOURS[row.change < 0 ? "red" : "blue"],
    tip: `${row.location_name}\n${row.previous_dataset}: ${formatNumber(row.previous_value)}\nNow: ${formatNumber(row.value)}`,
  }));
  return {
    data: { labels, bars },
    spec: specification(width, rows.length * 22, [
      layer("bars", "bar", { y, x: barAxis("value", rows), color: OWN_COLOUR, tooltip: TIP }),
      zeroLine("x"),
      names,
    ]),
    legend: [{ label: "Revised up", colour: "blue" }, { label: "Revised down", colour: "red" }],
  };
}

// Shapes repeat what colours say. `all` keeps the legend still as the years pass.
function scatter(rows, chart, width, page, all) {
  const shapes = ["circle", "square", "diamond", "triangle-up", "triangle-down", "cross"];
  const colours = Object.keys(COLOURS);
  const regions = distinct(all, "region").sort().map((label, index) => ({
    label, colour: colours[index % colours.length], shape: shapes[index % shapes.length],
  }));
  const points = rows.map((row) => {
    const { colour, shape } = regions.find((region) => region.label === row.region);
    return {
      ...row,
      shape,
      colour: COLOURS[colour],
      href: placeAddress(page, row.location_id),
      tip: `${row.location_name}, ${row.year}\nOADR: ${formatNumber(row.oadr, 1)}\nPOADR: ${formatNumber(row.poadr, 1)}`,
    };
  });
  const equal = Math.min(largest(distinct(rows, "oadr")), largest(distinct(rows, "poadr")));
  const x = quantity("oadr", { title: "OADR: old from age 65", axis: { tickCount: 6 } });
  const y = quantity("poadr", { title: "POADR: old from the threshold", axis: { tickCount: 6 } });
  return {
    data: { points, diagonal: [0, equal].map((value) => ({ oadr: value, poadr: value })) },
    spec: specification(width, 300, [
      layer("diagonal", { type: "line", color: MUTED, strokeWidth: 1, strokeDash: DASHES.dashed }, { x, y }),
      layer("points", { type: "point", filled: true, size: 55, opacity: 0.85 }, {
        x, y, color: OWN_COLOUR, shape: { field: "shape", type: "nominal", scale: null }, tooltip: TIP, href: { field: "href" },
      }),
    ]),
    legend: [...regions, { label: "Equal ratios", colour: "grey", shape: "dashed" }],
  };
}

const CHARTS = { lines, pyramid, waterfall, stacks, revisions, scatter };
