"""Find a WPP release, its updates, or the bilateral flows, on the publisher's server."""

import json
import logging
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from agewise.errors import AgewiseError
from agewise.sources.download.site_index import Index, RemoteFile, site_of
from agewise.sources.download.transfer import Downloader, MissingFileError

log = logging.getLogger(__name__)

# The first release by single year and single age.
FIRST_RELEASE = 2022

_EXTENSIONS = (".csv.gz", ".zip")
_INDICATORS = "Demographic_Indicators_Medium"
_POPULATION = "Population1JanuaryBySingleAgeSex_Medium"
_WHOLE_TABLES = (_INDICATORS, "Fertility_by_Age1")
_ARCHIVE = re.compile(r"WPP\d{4}[_-]CSV[_-]data\.zip", re.IGNORECASE)
_UPDATE = re.compile(r"WPP\d{4}(?=.*csv)(?=.*update).*\.zip", re.IGNORECASE)
# Where the UN keeps them, from the root of its site.
_ARCHIVE_FOLDER = "assets/Excel%20Files/5_Archive/"
_UPDATE_FOLDER = "assets/Excel%20Files/1_Indicator%20(Standard)/"


@dataclass(frozen=True)
class Release:
    year: int
    files: list[RemoteFile]


@dataclass(frozen=True)
class Site:
    """The UN's server or a mirror. What its index does not give is sought by name."""

    downloader: Downloader
    base_url: str
    index: Index
    first_year: int
    last_year: int
    life_tables: bool

    def release(self, year: int) -> Release:
        """That release, with the files that a build needs."""
        archives = self._usual_places(f"WPP{year}-CSV-data.zip", _ARCHIVE_FOLDER)
        return self._listed(year) or self._by_name([year], archives)

    def newest(self, oldest: int) -> Release:
        """The newest release, which must be no older than `oldest`."""
        listed = [year for year, files in self.index.items() if any(map(_shows_release, files))]
        years = range(max(date.today().year + 1, oldest), oldest - 1, -1)
        return self._listed(max([oldest, *listed])) or self._by_name(years)

    def updates(self, year: int, applied: Collection[str]) -> list[RemoteFile]:
        """The release's updates, in order. `applied` names the files that it was built from.

        An applied update is left out only if the index and the server agree that it has gone.
        """
        listed = {file.name: file for file in self.index.get(year, []) if is_update(file.name)}
        usual = [] if year in self.index else [f"WPP{year}_CSV_files_update.zip"]
        found = []
        for name in sorted({*listed, *usual, *filter(is_update, applied)}, key=_in_sequence):
            places = [listed[name]] if name in listed else []
            places += self._usual_places(name, _UPDATE_FOLDER)
            if file := next(filter(self._holds, places), None):
                found.append(file)
            elif name not in applied:
                if name in listed:
                    log.warning("%s: listed but not there, so it is not applied.", places[0].url)
            elif name in listed or year not in self.index:
                raise AgewiseError(
                    f"{places[0].url}: not found, and wpp{year} would lose this update. Try "
                    f"later, or run agewise remove wpp{year} first to do without it."
                )
            else:
                log.warning("%s has been withdrawn. It stays until the release is read anew.", name)
        return found

    @property
    def _split_tables(self) -> list[str]:
        """Those that come as estimates and as projections, with the years in their names."""
        sexes = ("Female", "Male", "Both") if self.life_tables else ()
        life_tables = [f"Life_Table_Complete_Medium_{sex}" for sex in sexes]
        return [_POPULATION, "DeathsBySingleAgeSex_Medium", *life_tables]

    def _listed(self, year: int) -> Release | None:
        if year in self.index:
            try:
                return Release(year, self._listed_files(year))
            except MissingFileError as error:
                # A mirror may have copied the index, and only some of what it lists.
                log.warning("%s. Looking for the files under their usual names.", error)
        return None

    def _listed_files(self, year: int) -> list[RemoteFile]:
        """Single files, or else the archive, which is several times their size."""
        listed = self.index[year]
        tables = {
            table: _files_of(table, listed) for table in (*self._split_tables, *_WHOLE_TABLES)
        }
        if lacking := [table for table, files in tables.items() if not files]:
            files = [file for file in listed if _ARCHIVE.fullmatch(file.name)][:1]
            if not files:
                raise MissingFileError(f"WPP{year}_{lacking[0]}", "not in the index")
        else:
            files = [file for files in tables.values() for file in files]
            _require_same_years({table: tables[table] for table in self._split_tables})
        self.downloader.require(files[0].url)
        return files

    def _by_name(self, years: Sequence[int], archives: Iterable[RemoteFile] = ()) -> Release:
        causes = set()
        for year in years:
            for extension in _EXTENSIONS:
                try:
                    self.downloader.require(self._file(year, _INDICATORS, extension).url)
                except MissingFileError as error:
                    causes.add(error.cause)
                else:
                    return Release(year, self._files_by_name(year, extension))
        if archive := next(filter(self._holds, archives), None):
            return Release(years[0], [archive])
        wanted = f"{years[0]}" if len(years) == 1 else f"{min(years)} to {max(years)}"
        raise AgewiseError(
            f"{self.base_url}: no WPP release of {wanted} is there ({'; '.join(sorted(causes))}). "
            "If the files have moved, set base_url under [refresh]."
        )

    def _files_by_name(self, year: int, extension: str) -> list[RemoteFile]:
        last_estimate = self._last_estimate(year, extension)
        spans = (f"{self.first_year}-{last_estimate}", f"{last_estimate + 1}-{self.last_year}")
        split = [f"{table}_{span}" for table in self._split_tables for span in spans]
        return [self._file(year, stem, extension) for stem in (*_WHOLE_TABLES, *split)]

    def _last_estimate(self, year: int, extension: str) -> int:
        """Estimates have so far ended the year before the release, but a release can come late."""
        candidates = {
            last: self._file(year, f"{_POPULATION}_{self.first_year}-{last}", extension)
            for last in (year - lag for lag in (1, 2, 0, 3))
        }
        for last, file in candidates.items():
            if self._holds(file):
                return last
        raise AgewiseError(
            f"{candidates[year - 1].url}: not found, nor with another last year. "
            f"WPP {year} is only partly published, or its files have new names."
        )

    def _file(self, year: int, stem: str, extension: str) -> RemoteFile:
        return _in_folder(self.base_url, f"WPP{year}_{stem}{extension}")

    def _usual_places(self, name: str, folder: str) -> Iterator[RemoteFile]:
        """Where the UN has the file, then among the CSV files, as a plain mirror would."""
        if site := site_of(self.base_url):
            yield _in_folder(site + folder, name)
        yield _in_folder(self.base_url, name)

    def _holds(self, file: RemoteFile) -> bool:
        try:
            self.downloader.require(file.url)
        except MissingFileError:
            return False
        return True


def _in_folder(folder: str, name: str) -> RemoteFile:
    return RemoteFile(name, f"{folder.rstrip('/')}/{name}")


def is_update(name: str) -> bool:
    return bool(_UPDATE.fullmatch(name))


def _in_sequence(name: str) -> tuple[list[int], str]:
    """The later update wins, and only the numbers in their names say which that is."""
    return [int(number) for number in re.findall(r"\d+", name)], name


def _shows_release(file: RemoteFile) -> bool:
    """Notes, workbooks and updates are not."""
    return file.name.endswith((".csv.gz", f"{_INDICATORS}.zip")) or bool(
        _ARCHIVE.fullmatch(file.name)
    )


def _files_of(table: str, listed: list[RemoteFile]) -> list[RemoteFile]:
    """One table's files, in the first packing that it is listed in."""
    for extension in (*_EXTENSIONS, ".csv"):
        pattern = rf"WPP\d{{4}}_{table}(_\d{{4}}-\d{{4}})?{re.escape(extension)}"
        if files := [file for file in listed if re.fullmatch(pattern, file.name, re.IGNORECASE)]:
            return files
    return []


def _require_same_years(tables: dict[str, list[RemoteFile]]) -> None:
    """A table whose projections are not listed yet must not pass for a whole one."""
    spans = {
        table: {span for file in files for span in re.findall(r"_\d{4}-\d{4}", file.name)}
        for table, files in tables.items()
    }
    for table, own in spans.items():
        if own and (lacking := set.union(*spans.values()) - own):
            release = tables[table][0].name[:7]
            raise MissingFileError(f"{release}_{table}{min(lacking)}", "not in the index")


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
