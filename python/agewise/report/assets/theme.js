// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
const COLOURS = {
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  pink: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  grey: "#7d8590",
  ink: "#1c2530",
};
const DASHES = { solid: [1, 0], dashed: [6, 3], dotted: [2, 3] };
const MUTED = "#55606c";
const NARROW = 440;

// Names from users' files travel only in named data, never in a specification, where Vega-Lite
// would turn them into expressions.
function layer(data, mark, encoding, more = {}) {
  return { data: { name: data }, mark, encoding, ...more };
}

function quantity(field, more = {}) {
  return { field, type: "quantitative", title: null, ...more };
}

const OWN_COLOUR = { field: "colour", type: "nominal", scale: null };
const TIP = { field: "tip", type: "nominal" };
// Billions are "bn" here, where d3 would write "G".
const COMPACT =
  "abs(datum.value) >= 1e4 ? replace(format(datum.value, '~s'), 'G', 'bn') : format(datum.value, ',~f')";

function specification(width, height, layers) {
  return {
    width,
    height,
    autosize: { type: "fit-x", contains: "padding" },
    padding: { left: 1, right: 6, top: 6, bottom: 2 },
    layer: layers,
    config: {
      aria: false,
      background: null,
      font: getComputedStyle(document.body).fontFamily,
      view: { stroke: null },
      text: { fontSize: 12, color: MUTED },
      axis: {
        labelFontSize: 12,
        labelColor: MUTED,
        titleFontSize: 12,
        titleFontWeight: "normal",
        titleColor: MUTED,
        gridColor: "#e3e6ea",
        domainColor: "#9aa3ad",
        tickColor: "#9aa3ad",
        labelSeparation: 6,
      },
      axisY: { domain: false, ticks: false, labelPadding: 6 },
    },
  };
}

function zeroLine(channel) {
  return {
    data: { values: [{ zero: 0 }] },
    mark: { type: "rule", color: MUTED },
    encoding: { [channel]: { field: "zero", type: "quantitative" } },
  };
}
