"""The Human Fertility Database's rates, alone and beside the HMD's tables."""

import pytest

from agewise.sources.inputs import survey
from agewise.sources.readers.hmd_files import place

TITLE = "Period fertility rates by calendar year and age (Lexis squares, age in completed years)"
RATES = "Year    Age        ASFR\n" + "".join(
    f"2000     {age}    0.04000\n" for age in ("12-", *range(13, 55), "55+")
)
DEATHS = "Year Age Female Male Total\n2000 0 1 1 2\n2000 1 1 1 2\n"
TEXTS = {
    "NOR.Deaths_1x1.txt": f"Norway, Deaths (period 1x1)\n\n{DEATHS}",
    "SWE.Deaths_1x1.txt": f"Sweden, Deaths (period 1x1)\n\n{DEATHS}",
    "NORasfrRR.txt": f"Norway, {TITLE}\nLast modified: 19/04/2023\n{RATES}",
    "renamed.txt": f"Norway, {TITLE}\nLast modified: 19/04/2023\n{RATES}",
    "DEUTEasfrRR.txt": f"Germany, East, {TITLE}\nLast modified: 19/04/2023\n{RATES}",
    "GBR_NPasfrRR.txt": f"Great Britain and NI, {TITLE}\nLast modified: 19/04/2023\n{RATES}",
    "NORbirthsRR.txt": "Norway, Live births\nYear Age Total\n2000 20 5\n2000 21 6\n",
    "own.csv": "location,year,age,fertility_rate\nNorway,2000,20,0.1\n",
    "people.csv": "location,year,sex,age,population\nNorway,2000,female,0,10\n",
}


def write(root, paths):
    for path in map(root.joinpath, paths):
        path.parent.mkdir(exist_ok=True)
        path.write_text(TEXTS[path.name])
    return sorted({root.joinpath(path).parent for path in paths})


@pytest.mark.parametrize(
    ("datasets", "name"),
    [
        ({"a/NOR.Deaths_1x1.txt": "a", "a/NORasfrRR.txt": "a"}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "b/NORasfrRR.txt": "a"}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "b/renamed.txt": "a"}, None),
        ({"a/NOR.Deaths_1x1.txt": "mine", "b/NORasfrRR.txt": "mine"}, "mine"),
        ({"a/SWE.Deaths_1x1.txt": "a", "b/NOR.Deaths_1x1.txt": "b", "c/NORasfrRR.txt": "b"}, None),
        ({"a/SWE.Deaths_1x1.txt": "a", "b/NORasfrRR.txt": "b"}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "b/NORasfrRR.txt": "b", "b/people.csv": "b"}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "b/NORasfrRR.txt": "a", "b/NORbirthsRR.txt": None}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "a/own.csv": "a"}, None),
        ({"a/NOR.Deaths_1x1.txt": "a", "a/own.csv": "a_tidy", "a/people.csv": "a_tidy"}, None),
    ],
)
def test_which_dataset_fertility_joins(tmp_path, datasets, name):
    found = survey(write(tmp_path, datasets), name, tmp_path)
    assert sorted((each.file_name, each.dataset) for each in found.inputs) == sorted(
        (path[2:], dataset) for path, dataset in datasets.items() if dataset
    )
    assert len(found.reasons) == list(datasets.values()).count(None)


@pytest.mark.parametrize(("code", "parent_id"), [("DEUTE", 276), ("GBR_NP", None)])
def test_the_code_in_the_name_gives_the_hmds_place(read, tmp_path, code, parent_id):
    raw = read(*write(tmp_path, [f"a/{code}asfrRR.txt"]))
    assert raw.sql("select distinct location_id, parent_id from raw.tidy_tables").fetchall() == [
        (place(code).location_id, parent_id)
    ]


def test_the_bulk_file(read, shared, tmp_path):
    bulk = shared / "field" / "fertility" / "asfrRR.txt.zip"
    raw = read(bulk, name=None, check=True)
    assert raw.sql(
        """select min(dataset), count(distinct location_id), count(distinct location_id)
            filter (iso3 is null and parent_id in (276, 826)), min(year),
            round(sum(value) filter (iso3 = 'SWE' and year = 2010), 2),
            round(sum(value) filter (iso3 = 'KOR' and year = 2020), 2)
        from raw.tidy_tables"""
    ).fetchall() == [("hfd", 39, 5, 1891, 1.99, 0.84)]
    together = survey([shared / "data" / "hmd", bulk], None, tmp_path)
    assert {each.dataset for each in together.inputs} == {"hmd"}
