// Shapes repeat what colours say. `all` keeps the legend still as the years pass.
function scatter(rows, chart, width, page, all) {
  const shapes = ["circle", "square", "diamond", "triangle-up", "triangle-down", "cross"];
  const colours = Object.keys(COLOURS);
  const regions = distinct(all, "region")
    .sort()
    .map((label, index) => ({
      label,
      colour: colours[index % colours.length],
      shape: shapes[index % shapes.length],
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
      layer(
        "diagonal",
        { type: "line", color: MUTED, strokeWidth: 1, strokeDash: DASHES.dashed },
        { x, y },
      ),
      layer(
        "points",
        { type: "point", filled: true, size: 55, opacity: 0.85 },
        {
          x,
          y,
          color: OWN_COLOUR,
          shape: { field: "shape", type: "nominal", scale: null },
          tooltip: TIP,
          href: { field: "href" },
        },
      ),
    ]),
    legend: [...regions, { label: "Equal ratios", colour: "grey", shape: "dashed" }],
  };
}
