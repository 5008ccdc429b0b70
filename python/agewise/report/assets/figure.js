// Brings each <figure> to life: its controls, flags, chart, numbers, SQL and CSV.

// Each kind of chart turns the chosen rows into a specification, its data and a legend.
const CHARTS = {
  ...{ lines, comparison, pyramid, forecastPyramid },
  ...{ waterfall, stacks, revisions, scatter, worldMap },
};

// The last year for which nothing is projected, or else the first.
function latestEstimate(rows, column) {
  const years = distinct(rows, column);
  const projected = new Set(rows.filter((row) => row.is_projection).map((row) => row[column]));
  return Math.max(smallest(years), largest(years.filter((year) => !projected.has(year))));
}

// A control keeps the rows with one value of its column, among those that earlier controls kept.
function makeControl(control, container, redraw) {
  const { column, label, labels, is_slider: isSlider } = control;
  const input = isSlider
    ? element("input", { type: "range", name: column, min: 0 })
    : element("select", { name: column });
  const output = element("b", { ariaHidden: "true" });
  const wrapper = labelled(label, input, ...(isSlider ? [output] : []));
  wrapper.className = isSlider ? "slider" : "";
  container.append(wrapper);
  let values = [];
  let wanted = control.default;
  input.addEventListener(isSlider ? "input" : "change", () => {
    wanted = values[isSlider ? input.valueAsNumber : input.selectedIndex];
    redraw();
  });

  return (rows) => {
    const listed = Object.keys(labels ?? {});
    const rank = (value) => (listed.includes(value) ? listed.indexOf(value) : listed.length);
    const offered = distinct(rows, column).sort((a, b) => rank(a) - rank(b) || ascending(a, b));
    if (isSlider) wanted ??= latestEstimate(rows, column);
    const fallback = typeof wanted === "number" ? nearest(offered, wanted) : offered[0];
    const value = offered.includes(wanted) ? wanted : fallback;
    if (isSlider) {
      const text = control.shows ? rows.find((row) => row[column] === value)[control.shows] : value;
      Object.assign(input, {
        max: offered.length - 1,
        value: offered.indexOf(value),
        ariaValueText: text,
      });
      output.textContent = text;
    } else if (JSON.stringify(offered) !== JSON.stringify(values)) {
      fillSelect(input, offered, value, (each) => labelIn(labels, each));
    }
    input.disabled = offered.length < 2;
    values = offered;
    return rows.filter((row) => row[column] === value);
  };
}

// Several lists of places. They start on the most populous countries.
function choosePlaces(control, container, redraw, all) {
  const estimatesLast = [...all].sort((a, b) => b.is_projection - a.is_projection);
  const latest = [...new Map(estimatesLast.map((row) => [row.location_id, row])).values()];
  const names = new Map(latest.map((row) => [row.location_id, row.location_name]));
  const ids = [null, ...[...names.keys()].sort((a, b) => ascending(names.get(a), names.get(b)))];
  latest.sort((a, b) => b.is_country - a.is_country || b.population - a.population);
  const lists = Array.from({ length: Math.min(control.places, names.size) }, (_, index) => {
    const list = element("select", { name: `place-${index + 1}`, onchange: redraw });
    fillSelect(list, ids, index < 3 ? latest[index].location_id : null, (id) => names.get(id) ?? "None");
    container.append(labelled(`Place ${index + 1}`, list));
    return list;
  });
  return (rows) => {
    const chosen = new Set(lists.map((list) => ids[list.selectedIndex]));
    return [...chosen].flatMap((id) => rows.filter((row) => row.location_id === id));
  };
}

// A control on `measure` chooses among columns, so each of those first becomes a row.
function unpivot(rows, measures) {
  return rows.flatMap((row) => {
    const keys = Object.fromEntries(
      Object.entries(row).filter(([name]) => !measures.includes(name)),
    );
    return measures
      .filter((measure) => isPresent(row[measure]))
      .map((measure) => ({ ...keys, measure, value: row[measure] }));
  });
}

function chooseRows(all, chart, container, redraw) {
  const controls = (chart.controls ?? []).map((control) =>
    (control.places ? choosePlaces : makeControl)(control, container, redraw, all),
  );
  const measures = chart.controls?.find((control) => control.column === "measure")?.labels;
  const offered = measures ? unpivot(all, Object.keys(measures)) : all;
  return () => {
    const rows = controls.reduce((kept, control) => control(kept), offered);
    return { rows, download: all, isProjected: rows.some((row) => row.is_projection) };
  };
}

function flagsOf({ rows, isProjected }, chart, page) {
  const flags = [
    page.isFictional && ["Fictional", "Generated data: these places do not exist."],
    (page.isGraduated || rows.some((row) => row.is_graduated)) && [
      "Graduated",
      "Split from five-year ages and periods.",
    ],
    (isProjected || chart.is_projected) && ["Projected", "Includes projected years."],
  ];
  return flags
    .filter(Boolean)
    .map(([text, title]) =>
      element("span", { className: `flag ${text.toLowerCase()}`, title }, text),
    );
}

function legendEntry({ label, colour, shape = "square" }) {
  const key = element("i", { className: `key ${shape}` });
  key.style.color = COLOURS[colour] ?? colour;
  return element("li", {}, key, label);
}

// Returns a function that draws some rows. If only the numbers change, the view is kept.
function chartIn(figure, all, chart, page) {
  const plot = figure.querySelector(".plot");
  const describe = (selector) => figure.querySelector(selector).textContent;
  Object.assign(plot, {
    role: "img",
    ariaLabel: `${describe("h3")}. ${describe(".units")}. The Numbers button lists its values.`,
  });
  let drawn = null;

  return async (rows, reason) => {
    const {
      spec,
      data,
      legend = [],
      summary = "",
    } = rows.length
      ? CHARTS[chart.kind](rows, chart, Math.max(plot.clientWidth, 200), page, all)
      : { summary: reason };
    figure.querySelector(".legend").replaceChildren(...legend.map(legendEntry));
    figure.querySelector(".summary").textContent = summary;
    const text = JSON.stringify(spec);
    if (spec && text === drawn) {
      for (const name in data) figure.view.data(name, data[name]);
      await figure.view.resize().runAsync();
    } else {
      figure.view?.finalize();
      const holder = element("div");
      const options = { actions: false, renderer: "svg", mode: "vega-lite" };
      figure.view = spec && (await vegaEmbed(holder, { ...spec, datasets: data }, options)).view;
      plot.replaceChildren(holder);
    }
    drawn = text;
  };
}

function startFigure(figure, page) {
  const part = (selector) => figure.querySelector(selector);
  const { chart, columns } = JSON.parse(part("script").textContent);
  const all = unpack(columns);
  const choose =
    chart.kind === "waterfall"
      ? choosePeriod(all, page, part(".controls"), redraw)
      : chooseRows(all, chart, part(".controls"), redraw);
  const draw = (chart.kind === "table" ? placesTable : chartIn)(figure, all, chart, page);
  let [selection, width, isDrawing, isStale] = [null, figure.clientWidth, false, false];

  function showNumbers() {
    if (!part(".numbers").hidden) part(".numbers").replaceChildren(numbersTable(selection.rows));
  }

  // A slider fires faster than a chart draws, so only its latest position is drawn.
  async function redraw() {
    isStale = true;
    if (isDrawing) return;
    isDrawing = true;
    figure.ariaBusy = "true";
    try {
      while (isStale) {
        isStale = false;
        selection = choose();
        part(".flags").replaceChildren(...flagsOf(selection, chart, page));
        if (selection.sql) part(".sql").textContent = selection.sql;
        showNumbers();
        await draw(selection.rows, selection.reason);
      }
    } finally {
      isDrawing = false;
      figure.ariaBusy = "false";
    }
  }

  for (const button of figure.querySelectorAll("[data-shows]")) {
    button.onclick = () => {
      const panel = part(`.${button.dataset.shows}`);
      panel.hidden = !panel.hidden;
      button.ariaExpanded = String(!panel.hidden);
      showNumbers();
    };
  }
  const name = [page.datasetSlug, page.locationId, figure.id].filter(isPresent).join("-");
  part(".download").onclick = () => download(`${name}.csv`, selection.download);
  new ResizeObserver(() => {
    if (figure.clientWidth === width) return;
    width = figure.clientWidth;
    setTimeout(redraw);
  }).observe(figure);
  return redraw();
}

async function startPage() {
  const page = JSON.parse(document.getElementById("page-facts").textContent);
  for (const figure of document.querySelectorAll("figure")) {
    try {
      await startFigure(figure, page);
    } catch (error) {
      console.error(error);
      figure.querySelector(".summary").textContent =
        `This chart could not be drawn: ${error.message}`;
      figure.ariaBusy = "false";
    }
    // Let the browser paint, and answer the reader, between charts.
    await new Promise((resume) => setTimeout(resume));
  }
}

startPage();
