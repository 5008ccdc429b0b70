// Lines over years or ages, with intervals where a series has them.

const BAND_OPACITY = { 95: 0.14, 80: 0.22 };
const POWERS_OF_TEN = Array.from({ length: 12 }, (_, power) => 10 ** power);

// A series is a column, in the rows that match its `where`.
function seriesOf(rows, chart) {
  const matches = (row, { column, where = {} }) =>
    isPresent(row[column]) && Object.entries(where).every(([name, value]) => row[name] === value);
  return chart.series
    .map((series) => ({ ...series, rows: rows.filter((row) => matches(row, series)) }))
    .filter((series) => series.rows.length);
}

function pointsOf(series, chart) {
  const points = series.rows.map((row) => {
    const point = { x: row[chart.x], y: row[series.column], series: series.label };
    for (const bound of isPresent(series.bands)
      ? ["lower_80", "upper_80", "lower_95", "upper_95"]
      : []) {
      point[bound] = row[series.bands + bound] ?? null;
    }
    return point;
  });
  points.sort((a, b) => a.x - b.x);
  // A line must not bridge years that the source lacks.
  const gaps = points.slice(1).map((point, index) => point.x - points[index].x);
  const usual = chart.x === "year" ? [...gaps].sort(ascending)[gaps.length >> 1] : Infinity;
  let stretch = 0;
  points.forEach((point, index) => (point.stretch = stretch += gaps[index - 1] > usual ? 1 : 0));
  return points;
}

function lineTips(points, chart) {
  const tips = new Map();
  for (const { x, y, series, lower_95, upper_95 } of points) {
    const show = (value) => formatNumber(value, chart.digits);
    const interval = isPresent(lower_95) ? ` (95%: ${show(lower_95)} to ${show(upper_95)})` : "";
    const heading = chart.x === "age" ? `Age ${x}` : String(x);
    tips.set(x, `${tips.get(x) ?? heading}\n${series}: ${show(y)}${interval}`);
  }
  // Each tip belongs to a strip that reaches halfway to its neighbours.
  const along = [...tips.keys()].sort(ascending);
  return along.map((x, index) => ({
    x: (x + (along[index - 1] ?? x)) / 2,
    end: (x + (along[index + 1] ?? x)) / 2,
    tip: tips.get(x),
  }));
}

// On a plain scale, such an interval would press the lines flat against the axis.
function hasVastInterval(points) {
  const highest = (bound) => largest(points.map((point) => point[bound] ?? 0));
  const isPositive = points.every((point) => point.y > 0 && (point.lower_95 ?? 1) > 0);
  return isPositive && highest("upper_95") > 5 * highest("y");
}

function lines(rows, chart, width) {
  const series = seriesOf(rows, chart);
  const points = series.map((each) => pointsOf(each, chart));
  const along = distinct(points.flat(), "x");
  const [first, last] = [smallest(along), largest(along)];
  const x = quantity("x", {
    title: chart.x_title ?? null,
    scale: { domain: [first, last], nice: false, zero: false },
    axis: { format: "d", grid: false, tickCount: Math.round(width / 80), tickMinStep: 1 },
  });
  const isLogarithmic = chart.may_be_logarithmic && hasVastInterval(points.flat());
  const scale = isLogarithmic ? { type: "log", nice: false } : { zero: chart.from_zero ?? false };
  const ticks = isLogarithmic ? { values: POWERS_OF_TEN } : { tickCount: 6 };
  const y = (field) => quantity(field, { scale, axis: { labelExpr: COMPACT, ...ticks } });
  const remarks = distinct(rows, "remark").filter(isPresent);
  if (isLogarithmic) remarks.push("The scale is logarithmic, because the interval is so wide.");
  const detail = { field: "stretch", type: "nominal" };
  const data = { tips: lineTips(points.flat(), chart) };
  const [behind, front, levels] = [[], [], new Set()];

  const projected = smallest(
    distinct(
      rows.filter((row) => row.is_projection),
      "year",
    ),
  );
  if (chart.x === "year" && projected > first && projected < last) {
    data.projected = [{ x: projected, end: last }];
    behind.push(
      layer(
        "projected",
        { type: "rect", color: MUTED, opacity: 0.06 },
        { x, x2: { field: "end" } },
      ),
      layer("projected", { type: "text", text: "Projected", align: "left", dx: 5, y: 10 }, { x }),
    );
  }
  if (points.flat().some((point) => (point.lower_95 ?? point.y) < 0)) behind.push(zeroLine("y"));

  series.forEach(({ colour, dash = "solid", has_points: hasPoints }, index) => {
    const [name, color] = [`series_${index}`, COLOURS[colour]];
    data[name] = points[index];
    for (const [level, opacity] of Object.entries(BAND_OPACITY)) {
      if (!points[index].some((point) => isPresent(point[`lower_${level}`]))) continue;
      levels.add(level);
      const band = { x, y: y(`lower_${level}`), y2: { field: `upper_${level}` }, detail };
      behind.push(layer(name, { type: "area", color, opacity }, band));
    }
    const point = (hasPoints || points[index].length < 4) && { color, size: 22 };
    const mark = {
      type: "line",
      color,
      strokeWidth: hasPoints ? 1 : 2,
      strokeDash: DASHES[dash],
      strokeJoin: "round",
    };
    front.push(layer(name, { ...mark, point }, { x, y: y("y"), detail }));
  });

  const select = { type: "point", on: "pointerover", clear: "pointerout" };
  const opacity = { condition: { param: "hover", empty: false, value: 0.18 }, value: 0 };
  const strip = { x, x2: { field: "end" }, opacity, tooltip: TIP };
  const hover = layer("tips", { type: "rect", color: MUTED }, strip, {
    params: [{ name: "hover", select }],
  });
  return {
    data,
    summary: remarks.join(" "),
    spec: specification(width, width < NARROW ? 250 : (chart.height ?? 300), [
      ...behind,
      ...front,
      hover,
    ]),
    legend: [
      ...series.map(({ label, colour, dash = "solid" }) => ({ label, colour, shape: dash })),
      ...[...levels].map((level) => ({
        label: `${level}% interval`,
        colour: "grey",
        shape: `band-${level}`,
      })),
    ],
  };
}

// One line for each of the chosen places, in the order in which they were chosen.
function comparison(rows, chart, width) {
  const series = distinct(rows, "location_id").map((id, index) => ({
    column: "value",
    where: { location_id: id },
    label: rows.find((row) => row.location_id === id).location_name,
    colour: Object.keys(COLOURS)[index],
    dash: Object.keys(DASHES)[index % 3],
  }));
  return lines(rows, { ...chart, series }, width);
}
