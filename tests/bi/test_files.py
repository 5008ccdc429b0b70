import csv
import zipfile

import openpyxl
import pyarrow.parquet
import pytest

from agewise.errors import AgewiseError
from agewise.warehouse.export import files, workbook
from agewise.warehouse.export.files import export_files
from agewise.warehouse.export.tables import select_tables
from agewise.warehouse.export.workbook import export_workbook
from tests.bi.conftest import AWKWARD_NAMES


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_parquet_keeps_values_types_and_descriptions(marts, tmp_path):
    counts = export_files(select_tables(marts), tmp_path, "parquet")
    assert counts == {"indicators": 40, "locations": 12, "sources": 1}
    for name in ("locations", "indicators"):
        written = pyarrow.parquet.read_table(tmp_path / f"{name}.parquet")
        assert written.equals(marts.table(f"marts.{name}").to_arrow_table())
    assert written.schema.field("year").metadata[b"description"] == b"Calendar year."
    assert written.schema.metadata[b"description"].startswith(b"One row per")


def test_csv_disarms_formulas_and_leaves_the_rest_alone(marts, tmp_path):
    export_files(select_tables(marts), tmp_path, "csv")
    names = [row["location_name"] for row in read_csv(tmp_path / "locations.csv")]
    assert names[:5] == ["'" + name for name in AWKWARD_NAMES[:5]]
    assert names[5:-1] == AWKWARD_NAMES[5:-1]
    numbers = {float(row["order"]) for row in read_csv(tmp_path / "indicators.csv")}
    assert numbers == {-year / 7 for year in range(2020, 2030)}
    described = {row["column_name"]: row for row in read_csv(tmp_path / "data_dictionary.csv")}
    assert described["year"]["description"] == "Calendar year."


def test_one_table_is_cut_to_datasets_and_countries(marts, tmp_path):
    export_files(select_tables(marts, ["indicators"], ["b"], ["xaa"]), tmp_path / "b.csv", "csv")
    rows = read_csv(tmp_path / "b.csv")
    assert [(row["dataset"], row["iso3"]) for row in rows] == [("b", "XAA")] * 10


@pytest.mark.parametrize("choice", ["names", "datasets", "countries"])
def test_an_unknown_choice_is_named(marts, choice):
    with pytest.raises(AgewiseError, match=r"has no \w+ X' OR 1\. Choices: \w+, "):
        select_tables(marts, **{choice: ["X' OR 1"]})


def test_a_failure_part_way_leaves_the_last_export(marts, tmp_path, monkeypatch):
    export_files(select_tables(marts), tmp_path, "csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    marts.execute("delete from marts.indicators")

    def full_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(files, "_write_dictionary", full_disk)
    with pytest.raises(AgewiseError, match="No space left"):
        export_files(select_tables(marts), tmp_path, "csv")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_text_stays_text_in_a_workbook(marts, tmp_path):
    marts.execute("insert into marts.locations values ('a', 'bell' || chr(7), null)")
    export_workbook(select_tables(marts), tmp_path / "a.xlsx", asked_for=False)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = book["locations"]["B"][1:]
    assert [(c.value, c.data_type) for c in cells[:10]] == [(n, "s") for n in AWKWARD_NAMES[:10]]
    assert cells[-1].value.startswith("bell")
    first = marts.table("marts.indicators").fetchall()[0]
    assert list(book["indicators"].values)[1] == pytest.approx(first)
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_a_long_table_is_never_cut_short(marts, tmp_path, monkeypatch, caplog):
    target = tmp_path / "a.xlsx"
    monkeypatch.setattr(workbook, "UNASKED_ROWS", 20)
    assert "indicators" not in export_workbook(select_tables(marts), target, asked_for=False)
    assert "indicators" in caplog.text
    assert openpyxl.load_workbook(target)["contents"]["B2"].value == "left out: too long"
    assert export_workbook(select_tables(marts), target, asked_for=True)["indicators"] == 40

    marts.execute("create view marts.long as from range(1048576)")
    with pytest.raises(AgewiseError, match="long has 1,048,576 rows"):
        export_workbook(select_tables(marts), target, asked_for=True)


def test_odd_table_names_give_usable_sheets_and_files(marts, tmp_path):
    for name in ("contents", "../a", "x" * 40, "x" * 41):
        marts.execute(f'create table marts."{name}" as select 1 as one')
    export_workbook(select_tables(marts), tmp_path / "a.xlsx", asked_for=False)
    titles = openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert (len(set(titles)), max(map(len, titles))) == (9, 31)
    export_files(select_tables(marts), tmp_path / "out", "csv")
    assert len(list((tmp_path / "out").iterdir())) == 8
