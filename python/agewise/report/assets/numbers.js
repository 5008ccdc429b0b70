// The inverse of report/packing.py.
function unpack(columns) {
  const rows = [];
  for (const [name, { values, walk }] of Object.entries(columns)) {
    let row = 0;
    const put = (value) => ((rows[row++] ??= {})[name] = value);
    if (!walk) values.forEach(put);
    for (let pair = 0, index = 0; pair < walk?.length; pair += 2) {
      for (let time = 0; time < walk[pair + 1]; time++) put(values[(index += walk[pair])]);
    }
  }
  return rows;
}

function distinct(rows, column) {
  return [...new Set(rows.map((row) => row[column]))];
}

function isPresent(value) {
  return value !== null && value !== undefined;
}

function largest(numbers) {
  return numbers.reduce((a, b) => Math.max(a, b), -Infinity);
}

function smallest(numbers) {
  return numbers.reduce((a, b) => Math.min(a, b), Infinity);
}

function ascending(a, b) {
  return typeof a === "string" ? a.localeCompare(b, "en") : a - b;
}

function nearest(values, wanted) {
  return values.reduce((best, value) =>
    Math.abs(value - wanted) < Math.abs(best - wanted) ? value : best,
  );
}

const FORMATS = {};

// With no digits given, as many as make the number readable.
function formatNumber(value, digits, signDisplay = "negative") {
  if (!isPresent(value)) return "–";
  digits ??= Math.abs(value) >= 1000 ? 0 : Math.abs(value) >= 1 ? 2 : 3;
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay };
  FORMATS[digits + signDisplay] ??= new Intl.NumberFormat("en", options);
  return FORMATS[digits + signDisplay].format(value).replace("-", "−");
}

function formatChange(value) {
  return formatNumber(value, 1, "exceptZero");
}

function toCsv(rows) {
  const cell = (value) => {
    if (typeof value !== "string") return value ?? "";
    // A spreadsheet would run text that starts like a formula.
    return `"${value.replace(/^(\s*[=+@-])/, "'$1").replaceAll('"', '""')}"`;
  };
  const lines = rows.map((row) => Object.values(row).map(cell));
  return [Object.keys(rows[0] ?? {}), ...lines].map((line) => `${line.join(",")}\r\n`).join("");
}

function download(name, rows) {
  // Without the byte-order mark, Excel misreads accents.
  const href = URL.createObjectURL(new Blob(["\ufeff", toCsv(rows)], { type: "text/csv" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
