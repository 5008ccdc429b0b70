// Countries shaded by one measure. OUTLINES are keyed by the UN's codes, as places are.

const SHADES = ["#f7fbff", "#d3e4f3", "#a6cde4", "#6baed6", "#3787c0", "#105ba4", "#08306b"];
const NO_FIGURE = "#d5d8dc";
const ANTARCTICA = 10;

// Round limits that share the values out evenly.
function classLimits(values) {
  const sorted = [...values].sort(ascending);
  const at = (index) => sorted[Math.floor(((index + 1) * sorted.length) / SHADES.length)];
  return [...new Set(SHADES.slice(1).map((_, index) => Number(at(index).toPrecision(2))))];
}

function worldMap(rows, chart, width, page, all) {
  const { measure } = rows[0];
  // Classes come from every year, so that a shade means the same as the years pass.
  const limits = classLimits(all.map((row) => row[measure]).filter(isPresent));
  const show = (value) => formatNumber(value, measure === "population" ? 0 : 1);
  const byPlace = new Map(rows.map((row) => [row.location_id, row]));
  const countries = readOutlines(OUTLINES)
    .filter(({ id }) => id !== ANTARCTICA)
    .map(({ id, geometry }) => {
      const row = byPlace.get(id);
      const shape = { type: "Feature", geometry, colour: NO_FIGURE };
      if (!row) return shape;
      return {
        ...shape,
        location_id: id,
        value: row.value,
        colour: SHADES[limits.filter((limit) => limit <= row.value).length],
        href: placeAddress(page, id),
        tip: `${row.location_name}, ${row.year}\n${show(row.value)}`,
      };
    });
  const missed = rows.length - distinct(countries, "location_id").filter(isPresent).length;
  const mark = { type: "geoshape", stroke: MUTED, strokeWidth: 0.3 };
  const encoding = { fill: OWN_COLOUR, tooltip: TIP, href: { field: "href" } };
  const label = (index) =>
    index === 0
      ? `Under ${show(limits[0])}`
      : `${show(limits[index - 1])}${index === limits.length ? " and over" : `–${show(limits[index])}`}`;
  return {
    data: { countries },
    spec: {
      ...specification(width, Math.round(0.46 * width), [layer("countries", mark, encoding)]),
      projection: { type: "equalEarth" },
    },
    legend: [
      ...SHADES.slice(0, limits.length + 1).map((colour, i) => ({ label: label(i), colour })),
      { label: "No figure", colour: NO_FIGURE },
    ],
    summary: missed ? `Places with no outline at this scale: ${missed}. Numbers lists them too.` : "",
  };
}
