"""The layout of the UN's site, for a local server."""

import io
import zipfile

from agewise.settings import Settings
from agewise.settings.refresh import Refresh

INDEX = "/wpp/assets/downloads.json"
STANDARD = "/wpp/assets/Excel Files/1_Indicator (Standard)/"
CSV = STANDARD + "CSV_FILES/"
UPDATE = STANDARD + "WPP2024_CSV_files_update.zip"
ARCHIVE = "/wpp/assets/Excel Files/5_Archive/WPP2022-CSV-data.zip"
SPLIT_TABLES = [
    "Population1JanuaryBySingleAgeSex_Medium",
    "DeathsBySingleAgeSex_Medium",
    *(f"Life_Table_Complete_Medium_{sex}" for sex in ("Female", "Male", "Both")),
]


def file_names(year):
    spans = (f"1950-{year - 1}", f"{year}-2100")
    stems = [f"{table}_{span}" for table in SPLIT_TABLES for span in spans]
    stems += ["Demographic_Indicators_Medium", "Fertility_by_Age1"]
    return [f"WPP{year}_{stem}.csv.gz" for stem in stems]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def base_url(server):
    return server.url + CSV.replace(" ", "%20")


def local_settings(server, folder, **more):
    options = {"base_url": base_url(server), "first_wait": 0, "retries": 1} | more
    return Settings(refresh=Refresh(cache=folder / "cache", **options))
