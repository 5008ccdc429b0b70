// Horizontal bar charts.

function driversIn(rows) {
  const isShown = (name) => name !== "territorial_change" || rows.some((row) => row[name]);
  return Object.entries(DRIVERS).filter(([name]) => isShown(name));
}

// One line of a bar chart for each label. Rows are keyed by number, since labels may repeat.
function labelledRows(labels, width) {
  const y = {
    field: "position",
    type: "ordinal",
    axis: null,
    scale: { paddingInner: 0.28, paddingOuter: 0.2 },
  };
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
    name,
    label,
    colour: COLOURS[colour],
    from: reached,
    to: (reached += row[name]),
    value: row[name],
  }));
  bars.push({
    name: "total",
    label: "Total change",
    colour: COLOURS.ink,
    from: 0,
    to: row.total,
    value: row.total,
  });
  const { y, labels, names } = labelledRows(bars, width);
  const x = (field) => quantity(field, { scale: { nice: false }, axis: { tickCount: 5 } });
  const ends = [0, ...bars.map((bar) => bar.to)];
  const roomForText = ((largest(ends) - smallest(ends)) * 50) / (width - 170);
  return {
    data: {
      frame: [{ to: smallest(ends) - roomForText / 8 }, { to: largest(ends) + roomForText }],
      labels: labels.map(({ label, position }) => ({ label, position })),
      bars: labels.map((bar) => ({
        ...bar,
        right: Math.max(0, bar.from, bar.to),
        text: formatChange(bar.value),
      })),
    },
    spec: specification(width, width < NARROW ? 220 : 300, [
      layer("frame", { type: "rule", opacity: 0 }, { x: x("to") }),
      layer("bars", "bar", { y, x: x("from"), x2: { field: "to" }, color: OWN_COLOUR }),
      layer(
        "bars",
        { type: "text", align: "left", dx: 5, fontWeight: "bold", color: COLOURS.ink },
        { y, x: x("right"), text: { field: "text" } },
      ),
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
  return quantity(field, {
    axis: { orient: rows.length > 18 ? "top" : "bottom", tickCount: 6, labelExpr: COMPACT },
  });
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
      return {
        ...totals[position],
        name,
        value: row[name],
        from,
        to: (reached[side] += row[name]),
        colour: COLOURS[colour],
      };
    });
  });
  const diamond = {
    type: "point",
    shape: "diamond",
    size: 110,
    opacity: 1,
    fill: COLOURS.ink,
    stroke: "white",
    strokeWidth: 1,
  };
  return {
    data: { labels, bars, totals },
    spec: specification(width, rows.length * (rows.length > 18 ? 17 : rows.length > 8 ? 20 : 36), [
      layer("bars", "bar", {
        y,
        x: barAxis("from", rows),
        x2: { field: "to" },
        color: OWN_COLOUR,
        tooltip: TIP,
      }),
      zeroLine("x"),
      layer("totals", diamond, { y, x: barAxis("value", rows), tooltip: TIP }),
      names,
    ]),
    legend: [
      ...drivers.map(([, driver]) => driver),
      { label: "Total change", colour: "ink", shape: "diamond" },
    ],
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
    legend: [
      { label: "Revised up", colour: "blue" },
      { label: "Revised down", colour: "red" },
    ],
  };
}
