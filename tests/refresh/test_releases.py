import json

import pytest

from agewise.errors import AgewiseError
from agewise.sources.download.releases import Site, find_flows
from agewise.world import generate_world, write_release
from tests.refresh.server import PAGE, answer


def without_index(downloader, url, first_year=1950, last_year=2100, life_tables=True):
    return Site(downloader, url, {}, first_year, last_year, life_tables)


def publish(server, folder, year, last_estimate, compression="gz"):
    paths = write_release(generate_world(1, 2020, last_estimate, 2031), folder, year, compression)
    server.publish(paths)
    return {path.name for path in paths}


@pytest.mark.parametrize(
    ("year", "last_estimate", "compression", "absent"),
    [
        (2022, 2021, "zip", answer(404)),
        (2024, 2023, "gz", answer(200, PAGE)),
        (2027, 2025, "gz", answer(403)),
    ],
)
def test_the_newest_release_is_found(
    server, downloader, tmp_path, year, last_estimate, compression, absent
):
    server.files["WPP2022_Demographic_Indicators_Medium.zip"] = b"PK"
    server.absent = absent
    names = publish(server, tmp_path, year, last_estimate, compression)
    release = without_index(downloader, server.url + "/", 2020, 2031).newest(2022)
    assert release.year == year
    assert {file.name for file in release.files} == names
    assert len(without_index(downloader, server.url, 2020, 2031, False).release(year).files) == 6


def test_an_outage_is_not_taken_for_the_lack_of_a_release(server, downloader):
    server.files["WPP2022_Demographic_Indicators_Medium.zip"] = b"PK"
    server.faults["WPP2024_Demographic_Indicators_Medium.csv.gz"] = [answer(503)] * 3
    with pytest.raises(AgewiseError, match=r"WPP2024.*503"):
        without_index(downloader, server.url).newest(2022)


def test_moved_files_point_to_the_setting(server, downloader):
    with pytest.raises(AgewiseError, match=r"2022 to 20.*404 Not Found.*base_url"):
        without_index(downloader, server.url).newest(2022)


def test_a_partly_published_release_names_the_missing_file(server, downloader):
    server.files["WPP2027_Demographic_Indicators_Medium.csv.gz"] = b"x"
    with pytest.raises(AgewiseError, match=r"WPP2027_Population1January.*1950-2026.*partly"):
        without_index(downloader, server.url).newest(2022)


def test_flows_are_found_in_the_list_of_files(server, downloader):
    entry = {"name": "flows.csv", "download_url": f"{server.url}/7", "computed_md5": "abc"}
    server.files |= {"files": json.dumps([entry]).encode(), "other": b'{"message": "gone"}'}
    found = find_flows(downloader, f"{server.url}/files", "flows.csv")
    assert (found.url, found.md5) == (f"{server.url}/7", "abc")
    with pytest.raises(AgewiseError, match=r"no file by_sex\.csv among flows\.csv"):
        find_flows(downloader, f"{server.url}/files", "by_sex.csv")
    with pytest.raises(AgewiseError, match="not a figshare list"):
        find_flows(downloader, f"{server.url}/other", "flows.csv")
