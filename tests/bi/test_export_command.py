import openpyxl
import pyarrow.parquet
import pytest

from agewise.cli import main


@pytest.fixture
def export(demo_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: main(["export", *arguments, f"--db={demo_db}"])


def test_every_mart_goes_to_parquet_whole(export, demo_warehouse, tmp_path):
    assert export("out") == 0
    marts = demo_warehouse.execute(
        "select table_name from duckdb_tables() where schema_name = 'marts'"
    )
    for (name,) in marts.fetchall():
        written = pyarrow.parquet.read_metadata(tmp_path / "out" / f"{name}.parquet")
        assert (written.num_rows, written.num_columns) == demo_warehouse.table(
            f"marts.{name}"
        ).shape


@pytest.mark.parametrize(
    ("arguments", "file", "start"),
    [
        (["a.csv"], "a.csv", b"dataset,"),
        (["a.parquet"], "a.parquet", b"PAR1"),
        (["out", "--format=csv"], "out/locations.csv", b"dataset,"),
        (["out", "--format=xlsx"], "out/agewise.xlsx", b"PK"),
    ],
)
def test_the_target_or_the_option_gives_the_format(export, tmp_path, arguments, file, start):
    assert export(*arguments, "--table=locations") == 0
    assert (tmp_path / file).read_bytes().startswith(start)


def test_a_workbook_holds_the_chosen_rows(export, demo_warehouse, tmp_path):
    assert export("a.xlsx", "--table=ageing_indicators", "--country=XAE") == 0
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["ageing_indicators"]
    expected = demo_warehouse.sql("from marts.ageing_indicators where iso3 = 'XAE'")
    header, *rows = sheet.values
    assert list(header) == expected.columns
    assert rows == [pytest.approx(row) for row in expected.fetchall()]
    assert rows[0][2] == "Côte d'Ébène"


@pytest.mark.parametrize(
    "arguments",
    [["mysql://me:hunter2@/ageing"], ["a.csv", "--format=xlsx"], ["out", "--schema=public"]],
)
def test_wrong_usage_writes_nothing(export, tmp_path, capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        export(*arguments)
    assert "hunter2" not in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_warehouse_is_not_overwritten_by_its_export(export, demo_db, capsys):
    assert export(str(demo_db), "--table=locations") == 1
    assert "cannot write the export" in capsys.readouterr().err
