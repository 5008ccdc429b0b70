"""The day to which a UN population refers.

The files for 1 January and for mid-year have the same header. `MidPeriod` is no guide: the UN
describes it as 1950.5 for July, and writes 1950 in its mid-year files.
"""

import logging

from agewise.errors import AgewiseError
from agewise.sources.answers import END_OF_YEAR, FIRST_OF_JANUARY, MID_YEAR
from agewise.sources.raw import Loader
from agewise.sources.readers import un_names

log = logging.getLogger(__name__)

_WORDS = {FIRST_OF_JANUARY: "1 January", MID_YEAR: "mid-year", END_OF_YEAR: "31 December"}
_FIRST_RELEASE_WITH_JANUARY = 2022

# A sum of 202 cells, each rounded to a person, is within 50 persons and 10 in a million.
_MATCHES = f"""
    with totals as (
        select location_id, year, sum(female + male) as total
        from raw.un_population where source_id = $source group by all
        union all
        select location_id, start_year, sum(value)
        from raw.un_grouped where source_id = $source group by all
    ),
    stated as (
        select location_id, unnest([
            {{'day': '{FIRST_OF_JANUARY}', 'year': year, 'stated': population}},
            {{'day': '{MID_YEAR}', 'year': year, 'stated': population_mid_year}},
            {{'day': '{END_OF_YEAR}', 'year': year - 1, 'stated': population}}
        ], recursive := true)
        from raw.un_indicators where dataset = $dataset
    ),
    compared as (
        select day, bool_or(abs(total - stated) <= 0.05 + 1e-5 * stated) as matches
        from totals join stated using (location_id, year)
        where stated is not null group by day, location_id, year
    )
    select day, avg(matches::integer) as share from compared group by day order by share desc
"""


def settle_date(loader: Loader, release: int | None) -> None:
    """Date the rows of a population file, once its dataset's indicators have been read."""
    label, evidence = loader.header.file.label, _evidence(loader, release)
    if not evidence:
        raise AgewiseError(
            f"{label}: nothing says whether this population is at 1 January or mid-year. Say "
            "which with --counted-at 1-january or --counted-at mid-year, give the file its UN "
            "name back, or add the release's Demographic_Indicators for the same places."
        )
    if len(set(evidence.values())) > 1:
        claims = ", but ".join(f"{why} {_WORDS[day]}" for why, day in evidence.items())
        raise AgewiseError(f"{label}: the date of this population is in doubt: {claims}.")
    why, day = next(iter(evidence.items()))
    if un_names.names_mid_year(loader.header.file.name) is not None:
        return
    log.info("%s: %s %s.", label, why, _WORDS[day])
    # The end of a year is the start of the next.
    shift = int(day == END_OF_YEAR)
    for table, years in (("un_population", ["year"]), ("un_grouped", ["start_year", "end_year"])):
        shifted = ", ".join(f"{year} = {year} + {shift}" for year in years)
        loader.connection.execute(
            f"update raw.{table} set is_mid_year = ?, {shifted} where source_id = ?",
            [day == MID_YEAR, loader.source_id],
        )


def _evidence(loader: Loader, release: int | None) -> dict[str, str]:
    """The day that each witness gives."""
    evidence = {}
    if answer := loader.answers.counted_at:
        day = MID_YEAR if answer == "06-30" else answer
        if day not in _WORDS:
            raise AgewiseError(
                f"{loader.header.file.label}: the UN gives no population at {answer}. "
                "Use --counted-at 1-january, mid-year or 31-december."
            )
        evidence["--counted-at says"] = day
    if (is_mid_year := un_names.names_mid_year(loader.header.file.name)) is not None:
        evidence["its name is the UN's for"] = MID_YEAR if is_mid_year else FIRST_OF_JANUARY
    elif release and release < _FIRST_RELEASE_WITH_JANUARY:
        evidence[f"WPP {release} has populations only at"] = MID_YEAR
    parameters = {"source": loader.source_id, "dataset": loader.dataset}
    shares = loader.connection.execute(_MATCHES, parameters).fetchall()
    # A population that hardly changes matches on every day, which shows nothing.
    if shares and shares[0][1] > 0.5 and all(share <= shares[0][1] / 2 for _, share in shares[1:]):
        evidence["its totals are those of the indicators for"] = shares[0][0]
    return evidence
