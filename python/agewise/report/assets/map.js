// Countries shaded by one measure. OUTLINES are keyed by the UN's codes, as places are.

const SHADES = ["#e6f0f9", "#c9def1", "#a6cde4", "#6baed6", "#3787c0", "#105ba4", "#08306b"];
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
  const countries = rows.map((row) => ({
    location_id: row.location_id,
    value: row.value,
    colour: SHADES[limits.filter((limit) => limit <= row.value).length],
    href: placeAddress(page, row.location_id),
    tip: `${row.location_name}, ${row.year}\n${show(row.value)}`,
  }));
  const outlined = new Set(OUTLINES.objects.subunits.geometries.map(({ id }) => id));
  const missed = rows.filter((row) => !outlined.has(row.location_id)).length;
  const fields = Object.keys(countries[0]);
  const shapes = {
    data: { values: OUTLINES, format: { type: "topojson", feature: "subunits" } },
    transform: [
      { filter: `datum.id !== ${ANTARCTICA}` },
      { lookup: "id", from: { data: { name: "countries" }, key: "location_id", fields } },
      { calculate: `datum.colour || '${NO_FIGURE}'`, as: "colour" },
    ],
    mark: { type: "geoshape", stroke: MUTED, strokeWidth: 0.3, invalid: null },
    encoding: { fill: OWN_COLOUR, tooltip: TIP, href: { field: "href" } },
  };
  const label = (index) =>
    index === 0
      ? `Under ${show(limits[0])}`
      : `${show(limits[index - 1])}${index === limits.length ? " and over" : `–${show(limits[index])}`}`;
  return {
    data: { countries },
    spec: {
      ...specification(width, Math.round(0.46 * width), [shapes]),
      projection: { type: "equalEarth" },
    },
    legend: [
      ...SHADES.slice(0, limits.length + 1).map((colour, i) => ({ label: label(i), colour })),
      { label: "No figure", colour: NO_FIGURE },
    ],
    summary: missed ? `Places with no outline at this scale: ${missed}. Numbers lists them too.` : "",
  };
}
