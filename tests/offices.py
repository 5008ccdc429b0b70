"""The inputs of the warehouse of offices' files: real ones unchanged, and the odd cases."""

import pandas as pd

from tests.broken_counts import write_broken_counts
from tests.support import SHARED

OFFICES, CASES = SHARED / "field" / "offices", SHARED / "cases"
CLEAN = (
    *("control", "open_age_by_year", "abridged_start_ages", "eurostat_y_open"),
    *("subtotal_65_plus", "censuses_yearly_deaths"),
)
OTHERS = (
    *("one_year_exposure", "one_year_only", "zero_deaths_open_large", "age_heaping", "qx_only"),
    *("country_and_regions", "hmd_5x1", "unknown_age", "zero_rows_omitted"),
    "fertility_as_shares",
)
FUTURES = ("pandemic_baseline", "merger_held_as_migration", "census_rebased", "student_town")
# Only what the files do not say.
ANSWERS = {
    "scb_sweden": 'name = "sweden"\nplace = "Sweden"\ncounted_at = "31-december"',
    "hagstofa_iceland": 'name = "iceland"\nplace = "Iceland"\ncounted_at = "1-january"',
    "statbank_greenland": 'name = "greenland"\ncounted_at = "31-december"',
    "statsnz_new_zealand/rc13_*": 'name = "nz"\ncounted_at = "06-30"\nyear_ends = "06-30"',
    "un_portal_uk": 'name = "uk"',
}


def write_offices(root):
    entries = (f"[[inputs]]\npath = '{OFFICES / path}'\n{keys}\n" for path, keys in ANSWERS.items())
    (root / "inputs.toml").write_text("\n".join(entries))
    together = pd.read_csv(CASES / "control" / "data.csv")
    together = together.groupby(["location", "year", "age"], sort=False).sum(numeric_only=True)
    (root / "both_sexes").mkdir()
    together.assign(sex="both").to_csv(root / "both_sexes" / "data.csv")
    norway = [*sorted((SHARED / "data" / "hmd").glob("NOR.*")), OFFICES / "hfd_norway"]
    cases = (CASES / name for name in CLEAN + OTHERS + FUTURES)
    return [root / "inputs.toml", root / "both_sexes", *norway, *cases, *write_broken_counts(root)]
