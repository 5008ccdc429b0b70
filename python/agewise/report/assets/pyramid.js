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
  const x = quantity("persons", {
    axis: { labelExpr: COMPACT.replaceAll("datum.value", "abs(datum.value)"), tickCount: 6 },
  });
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
