"""Bring a warehouse up to date with a WPP release on the UN's server."""

import re
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection
from filelock import FileLock

from agewise.settings import Settings, stored_settings
from agewise.sources.download.cache import cache_home
from agewise.sources.download.releases import FIRST_RELEASE, Site, find_flows, is_update
from agewise.sources.download.site_index import read_index
from agewise.sources.download.transfer import Downloader
from agewise.warehouse.dbt.project import reader_digest
from agewise.warehouse.plan import make_plan
from agewise.warehouse.store import FORMAT_VERSION, format_version, open_warehouse

# A file inside an archive counts under the archive's name, and has its checksum.
_SOURCES = "select dataset, split_part(file, ':', 1), checksum from meta.sources"


def refresh(
    db: Path,
    year: int | None = None,
    *,
    flows: bool = False,
    only: Sequence[str] | None = None,
    settings: Settings | None = None,
) -> tuple[str, bool]:
    """Download and build a release with its updates, by default the newest.

    Returns the dataset's name, and whether the warehouse changed.
    """
    options = (settings or _last_settings(db)).refresh
    cache = options.cache.expanduser() if options.cache else cache_home()
    cache.mkdir(parents=True, exist_ok=True)
    downloader = Downloader(options.timeout, options.retries, options.first_wait)
    # Held through the build, so that no other refresh swaps a file while it is being read.
    with FileLock(cache / ".refresh.lock"), downloader.session:
        site = Site(
            downloader,
            options.base_url,
            read_index(downloader, options.base_url, options.index_url, cache),
            options.first_year,
            options.last_year,
            options.life_tables,
        )
        release = site.release(year) if year else site.newest(_newest_held(db))
        dataset = f"wpp{release.year}"
        files = release.files + site.updates(release.year, _loaded_files(db, dataset))
        wanted = {cache / dataset / file.name: file for file in files}
        if flows or options.flows:
            file = find_flows(downloader, options.flows_url, options.flows_file)
            wanted[cache / "flows" / file.name] = file
        checksums = {
            path.name: downloader.fetch(file.url, path, file.md5) for path, file in wanted.items()
        }
        if _is_current(db, dataset, checksums, only, settings):
            return dataset, False
        for path, file in wanted.items():
            downloader.fetch(file.url, path, file.md5, thorough=True)

        from agewise.warehouse.build import build

        return dataset, build(db, list(wanted), name=dataset, only=only, settings=settings)


def _sources_of_older_readers(connection: DuckDBPyConnection) -> list[tuple[str, str, str]]:
    query = f"{_SOURCES} where reader is distinct from ?"
    return connection.execute(query, [reader_digest()]).fetchall()


def _last_settings(db: Path) -> Settings:
    if not db.exists():
        return Settings()
    with open_warehouse(db) as connection:
        return stored_settings(connection)


def _loaded_files(db: Path, dataset: str) -> set[str]:
    """The names of the files and archives that the dataset was built from."""
    if not db.exists():
        return set()
    with open_warehouse(db) as connection:
        sources = connection.execute(_SOURCES).fetchall()
    return {name for owner, name, _ in sources if owner == dataset}


def _newest_held(db: Path) -> int:
    """If that release has gone from the server, an older one won't do."""
    names = []
    if db.exists():
        with open_warehouse(db) as connection:
            query = "select distinct dataset from meta.sources where format = 'un_csv'"
            names = connection.execute(query).fetchall()
    years = [int(name[3:]) for (name,) in names if re.fullmatch(r"wpp\d{4}", name)]
    return max([FIRST_RELEASE, *years])


def _is_current(
    db: Path,
    dataset: str,
    checksums: dict[str, str],
    only: Sequence[str] | None,
    settings: Settings | None,
) -> bool:
    """Whether a build would change nothing. Asking the build itself costs a copy of the file."""
    if not db.exists():
        return False
    with open_warehouse(db) as connection:
        sources = connection.execute(_SOURCES).fetchall()
        # A build would keep an update that has been withdrawn, so that is no reason for one.
        own = {
            checksum
            for owner, name, checksum in sources
            if owner == dataset and (name in checksums or not is_update(name))
        }
        side_inputs = {checksum for owner, _, checksum in sources if owner is None}
        return (
            format_version(connection, db) == FORMAT_VERSION
            and not any(name in checksums for _, name, _ in _sources_of_older_readers(connection))
            and own == set(checksums.values()) - side_inputs
            and settings in (None, stored_settings(connection))
            and not make_plan(connection, only).to_build
        )
