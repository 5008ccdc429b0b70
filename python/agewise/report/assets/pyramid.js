const MIRRORED_AXIS = {
  labelExpr: COMPACT.replaceAll("datum.value", "abs(datum.value)"),
  tickCount: 6,
};

function pyramid(rows, chart, width) {
  const { poat, year } = rows[0];
  const groups = [
    { label: "Under 15", colour: "sky", from: 0, to: 15 },
    { label: poat ? "Working age" : "15 and over", colour: "blue", from: 15, to: poat ?? Infinity },
    { label: "Old", colour: "orange", from: poat ?? Infinity, to: Infinity },
  ].filter((group) => group.from < group.to);
  const top = rows.at(-1).age + 1;
  // The age that holds the threshold is drawn in two parts, as the ratios count it.
  const bars = rows.flatMap(({ age, female, male }) =>
    groups
      .filter((group) => group.from < age + 1 && group.to > age)
      .flatMap((group) =>
        [
          ["male", -male],
          ["female", female],
        ].map(([sex, persons]) => ({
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
  const x = quantity("persons", { axis: MIRRORED_AXIS });
  const y = (field) =>
    quantity(field, {
      title: "Age",
      scale: { domain: [0, top], nice: false },
      axis: { grid: false },
    });
  const caption = (text, align, dx) =>
    layer("middle", { type: "text", text, align, dx, y: 8, fontWeight: "bold" }, { x });
  const threshold = poat ? [{ age: poat }] : [];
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
      layer("bars", "rect", {
        x,
        x2: { datum: 0 },
        y: y("from"),
        y2: { field: "to" },
        fill: OWN_COLOUR,
        tooltip: TIP,
      }),
      layer("middle", { type: "rule", color: "white", strokeWidth: 1.5 }, { x }),
      layer(
        "sixty_five",
        { type: "rule", color: COLOURS.ink, strokeDash: DASHES.dotted },
        { y: y("age") },
      ),
      layer("threshold", { type: "rule", color: COLOURS.ink, strokeWidth: 1.5 }, { y: y("age") }),
      caption("Male", "right", -50),
      caption("Female", "left", 50),
    ]),
    legend: [
      ...groups,
      ...threshold.map(() => ({
        label: `Threshold: ${formatNumber(poat, 1)}`,
        colour: "ink",
        shape: "solid",
      })),
      { label: "Age 65", colour: "ink", shape: "dotted" },
    ],
  };
}

// The median as bars, and the intervals as bands across their ends.
function forecastPyramid(rows, chart, width, page, all) {
  const top = largest(distinct(rows, "age"));
  const bars = rows.map((row) => {
    const side = row.sex === "male" ? -1 : 1;
    const show = (name) => formatNumber(row[name], 0);
    const ages = row.age === top ? `${top} and over` : `${row.age}–${row.age + 4}`;
    const signed = ["median", "lower_80", "upper_80", "lower_95", "upper_95"].map((name) => [
      name,
      side * row[name],
    ]);
    return {
      ...row,
      ...Object.fromEntries(signed),
      from: row.age + 0.2,
      to: row.age + 4.8,
      tip: `${row.sex === "male" ? "Male" : "Female"}, ${ages}, ${row.year}\nMedian: ${show("median")}\n95%: ${show("lower_95")} to ${show("upper_95")}`,
    };
  });
  // The scale stays still as the years pass.
  const widest = largest(all.filter((row) => row.model === rows[0].model).map((x) => x.upper_95));
  const x = (field) => quantity(field, { axis: MIRRORED_AXIS });
  const y = quantity("from", {
    title: "Age",
    scale: { domain: [0, top + 5], nice: false },
    axis: { grid: false },
  });
  const across = (from, x2, mark) =>
    layer("bars", { type: "rect", ...mark }, { x: x(from), x2, y, y2: { field: "to" }, tooltip: TIP });
  const caption = (text, align, dx) =>
    layer("middle", { type: "text", text, align, dx, y: 8, fontWeight: "bold" }, { x: x("median") });
  return {
    data: { bars, frame: [{ median: -widest }, { median: widest }], middle: [{ median: 0 }] },
    spec: specification(width, width < NARROW ? 340 : 420, [
      layer("frame", { type: "rule", opacity: 0 }, { x: x("median") }),
      across("median", { datum: 0 }, { color: COLOURS.sky, opacity: 0.45 }),
      ...Object.entries(BAND_OPACITY).map(([level, opacity]) =>
        across(`lower_${level}`, { field: `upper_${level}` }, { color: COLOURS.ink, opacity }),
      ),
      layer(
        "bars",
        { type: "rule", color: COLOURS.blue, strokeWidth: 2 },
        { x: x("median"), y, y2: { field: "to" } },
      ),
      layer("middle", { type: "rule", color: "white", strokeWidth: 1.5 }, { x: x("median") }),
      caption("Male", "right", -50),
      caption("Female", "left", 50),
    ]),
    legend: [
      { label: "Median", colour: "blue", shape: "solid" },
      ...[80, 95].map((x) => ({ label: `${x}% interval`, colour: "grey", shape: `band-${x}` })),
    ],
  };
}
