const DRIVERS = {
  cohort_turnover: { label: "Cohort turnover", colour: "orange" },
  deaths: { label: "Deaths", colour: "blue" },
  life_expectancy: { label: "Life expectancy", colour: "sky" },
  migration: { label: "Migration", colour: "pink" },
  territorial_change: { label: "Territory", colour: "grey" },
};

// marts.decompose for a page that has no database (Dörflinger 2025, equations 5-7). A browser
// test holds the two equal. Returns null where that function returns no row.
function decompose(accounts, from, to, method) {
  const within = accounts.filter((row) => row.year >= from && row.year < to);
  const old = within.filter((row) => row.age_group === "old_age");
  const working = within.filter((row) => row.age_group === "working_age");
  if (to <= from || old.length !== to - from) return null;

  const NOBODY = 1e-6;
  const startsLink = (year) =>
    year === 0 || (method === "chained" && working[year].population_start > NOBODY);
  const starts = [...old.keys()].filter(startsLink);
  const result = { method, start_year: from, end_year: to, total: 0 };
  for (const driver in DRIVERS) result[driver] = 0;

  for (const [link, start] of starts.entries()) {
    const stop = starts[link + 1] ?? old.length;
    const ends = (group) => [
      group[start].population_start,
      group[stop - 1].population_end + group[stop - 1].territorial_change,
    ];
    const [[oldFirst, oldLast], [workingFirst, workingLast]] = [ends(old), ends(working)];
    if (workingFirst <= NOBODY || workingLast <= NOBODY) return null;
    const alpha = 50 * (1 / workingFirst + 1 / workingLast);
    const beta = (-50 * (oldFirst + oldLast)) / (workingFirst * workingLast);
    for (const driver in DRIVERS) {
      for (let year = start; year < stop; year++) {
        const effect = alpha * old[year][driver] + beta * working[year][driver];
        result[driver] += driver === "deaths" ? -effect : effect;
      }
    }
    result.total += 100 * (oldLast / workingLast - oldFirst / workingFirst);
    result.poadr_start ??= (100 * oldFirst) / workingFirst;
    result.poadr_end = (100 * oldLast) / workingLast;
  }
  return result;
}

// Lets the reader choose a period and a method. Returns a function that gives the selection.
function choosePeriod(accounts, page, container, redraw) {
  const years = [...new Set(accounts.flatMap((row) => [row.year, row.year + 1]))];
  const observed = accounts.findLast((row) => !row.is_projection) ?? accounts.at(-1);
  const last = years.includes(1990) && observed.year >= 2019 ? 2020 : observed.year + 1;
  const [from, to, method] = ["from", "to", "method"].map((name) =>
    element("select", { name, onchange: redraw }),
  );
  fillSelect(from, years.slice(0, -1), nearest(years.slice(0, -1), last - 30));
  fillSelect(to, years.slice(1), nearest(years.slice(1), last));
  fillSelect(method, ["endpoint", "chained"], "endpoint");
  container.append(labelled("From", from), labelled("To", to), labelled("Weights", method));

  return () => {
    const [start, end] = [Number(from.value), Number(to.value)];
    const result = decompose(accounts, start, end, method.value);
    const rows = result ? [result] : [];
    return {
      rows,
      download: rows,
      isProjected: accounts.some((row) => row.year >= start && row.year < end && row.is_projection),
      reason:
        end <= start
          ? "Choose a period that ends after it starts."
          : "This period has a year missing, or nobody of working age at one of its ends.",
      sql: `select method, start_year, end_year, total,
    ${Object.keys(DRIVERS).join(", ")},
    poadr_start, poadr_end
from marts.decompose(${page.datasetSql}, ${page.locationId}, ${start}, ${end})
where location_id = ${page.locationId} and method = '${method.value}'`,
    };
  };
}
