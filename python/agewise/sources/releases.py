"""Find a WPP release, or the bilateral flows, on the publisher's server."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from agewise.errors import AgewiseError
from agewise.sources.download import Downloader, MissingFileError

# The first release by single year and single age.
FIRST_RELEASE = 2022

_EXTENSIONS = (".csv.gz", ".zip")
_INDICATORS = "Demographic_Indicators_Medium"
_POPULATION = "Population1JanuaryBySingleAgeSex_Medium"


@dataclass(frozen=True)
class RemoteFile:
    name: str
    url: str
    md5: str | None = None


@dataclass(frozen=True)
class Release:
    year: int
    base_url: str
    extension: str

    def file(self, stem: str) -> RemoteFile:
        name = f"WPP{self.year}_{stem}{self.extension}"
        return RemoteFile(name, f"{self.base_url.rstrip('/')}/{name}")


def find_release(downloader: Downloader, base_url: str, years: Iterable[int]) -> Release:
    """The first of `years` that the server holds. It has no index, so names are tried."""
    years = list(years)
    causes = set()
    for release in (Release(year, base_url, ending) for year in years for ending in _EXTENSIONS):
        try:
            downloader.require(release.file(_INDICATORS).url)
        except MissingFileError as error:
            causes.add(error.cause)
        else:
            return release
    wanted = f"{years[0]}" if len(years) == 1 else f"{min(years)} to {max(years)}"
    raise AgewiseError(
        f"{base_url}: no WPP release of {wanted} is there ({'; '.join(sorted(causes))}). "
        "If the files have moved, set base_url under [refresh]."
    )


def release_files(
    downloader: Downloader, release: Release, first_year: int, last_year: int, life_tables: bool
) -> list[RemoteFile]:
    """The files that a build needs."""
    last_estimate = _last_estimate(downloader, release, first_year)
    spans = (f"{first_year}-{last_estimate}", f"{last_estimate + 1}-{last_year}")
    split = [_POPULATION, "DeathsBySingleAgeSex_Medium"]
    if life_tables:
        split += [f"Life_Table_Complete_Medium_{sex}" for sex in ("Female", "Male", "Both")]
    stems = [_INDICATORS, "Fertility_by_Age1", *(f"{s}_{span}" for s in split for span in spans)]
    return [release.file(stem) for stem in stems]


def _last_estimate(downloader: Downloader, release: Release, first_year: int) -> int:
    """Estimates have so far ended the year before the release, but a release can come late."""
    candidates = {
        year: release.file(f"{_POPULATION}_{first_year}-{year}")
        for year in (release.year - lag for lag in (1, 2, 0, 3))
    }
    for year, file in candidates.items():
        try:
            downloader.require(file.url)
        except MissingFileError:
            continue
        return year
    raise AgewiseError(
        f"{candidates[release.year - 1].url}: not found, nor with another last year. "
        f"WPP {release.year} is only partly published, or its files have new names."
    )


def find_flows(downloader: Downloader, listing_url: str, name: str) -> RemoteFile:
    """The current version of a file in a figshare item, from the item's list of files."""
    try:
        files = {
            entry["name"]: RemoteFile(name, entry["download_url"], entry.get("computed_md5"))
            for entry in json.loads(downloader.read(listing_url))
        }
    except (ValueError, KeyError, TypeError):
        raise AgewiseError(f"{listing_url}: not a figshare list of files") from None
    if name not in files:
        raise AgewiseError(
            f"{listing_url}: no file {name} among {', '.join(files) or 'no files'}. "
            "Set flows_file under [refresh]."
        )
    return files[name]
