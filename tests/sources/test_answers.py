"""Options for what a file does not say, lists of inputs, and what a warehouse remembers."""

import duckdb
import pytest

from agewise.errors import AgewiseError
from agewise.sources.answers import Answers
from agewise.sources.inputs import gather
from agewise.warehouse.loading.load import load, remembered_answers
from agewise.warehouse.schema import create_tables

UNNAMED = "age,sex,2000\n0+,F,{}\n"
SAID = {"measure": "population", "place": "Mali", "counted_at": "31-december"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


@pytest.fixture
def build(tmp_path):
    """Load into one warehouse's raw tables again and again, as builds do."""
    connection = duckdb.connect()
    create_tables(connection)

    def load_path(path, **answers):
        inputs = gather([path], None, tmp_path, Answers(**answers), remembered_answers(connection))
        load(connection, inputs, tmp_path, 1)
        return connection.execute(
            "select dataset, location_name, measure, year_fraction, value from raw.tidy_tables "
            "order by all"
        ).fetchall()

    return load_path


def test_answers_are_remembered_for_a_refreshed_file(build, folder):
    first = folder / "T1_20210304-131137.csv"
    first.write_text(UNNAMED.format(5))
    assert build(folder, **SAID) == build(folder) == [("mine", "Mali", "population", 1, 5)]
    first.unlink()
    (folder / "T1_20220101-090000.csv").write_text(UNNAMED.format(6))
    assert build(folder) == [("mine", "Mali", "population", 1, 6)]
    assert build(folder, counted_at="mid-year") == [("mine", "Mali", "population", 0.5, 6)]


def test_answers_are_not_lent_to_another_file_or_dataset(build, folder, tmp_path):
    (folder / "T1.csv").write_text(UNNAMED.format(5))
    build(folder, **SAID)
    for other in (folder / "T2.csv", tmp_path / "T1.csv"):
        other.write_text(UNNAMED.format(5))
        with pytest.raises(AgewiseError, match="give --measure"):
            build(other)


def test_an_answer_for_a_folder_is_for_the_files_that_do_not_say(build, folder, caplog):
    (folder / "a.csv").write_text(UNNAMED.format(5))
    (folder / "b.csv").write_text("Deaths by age\n" + UNNAMED.format(1))
    (folder / "births.csv").write_text(UNNAMED.format(2))
    assert [row[2:] for row in build(folder, **SAID)] == [
        ("births", 1, 2),
        ("deaths", 1, 1),
        ("population", 1, 5),
    ]
    assert "b.csv: it says that it holds deaths" in caplog.text
    assert build(folder / "b.csv", measure="births")[0][2] == "births"


def test_the_questions_of_all_files_are_asked_at_once(build, folder):
    for name in ("deaths.csv", "births.csv"):
        (folder / name).write_text(UNNAMED.format(5))
    with pytest.raises(AgewiseError, match=r"births.csv: .*--place.*\n.*deaths.csv: .*--place"):
        build(folder)


def test_a_list_of_inputs(build, folder):
    (folder / "a1.csv").write_text(UNNAMED.format(5))
    (folder / "old.csv").write_text("Deaths\n" + UNNAMED.format(9))
    (folder / "b.csv").write_bytes("Zgony\nwiek,płeć,2000\n0+,kobiety,1\n".encode("iso-8859-2"))
    (folder / "inputs.toml").write_text("""
        name = "poland"
        place = "Poland"
        [labels]
        sex.female = ["kobiety"]
        headings = {age = ["wiek"], sex = ["płeć"]}
        measures.deaths = ["zgony"]
        [[inputs]]
        path = "."
        [[inputs]]
        path = "a*.csv"
        measure = "population"
        counted-at = "07-01"
        [[inputs]]
        path = "b.csv"
        encoding = "latin2"
        year_ends = "06-30"
        [[inputs]]
        path = "old.csv"
        skip = true
    """)
    assert build(folder / "inputs.toml") == [
        ("poland", "Poland", "deaths", 0.5, 1),
        ("poland", "Poland", "population", 0.5, 5),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("place = ", "not TOML"),
        ('plaice = "Mali"', "plaice is not one of"),
        ("place = 5", "cannot be the place"),
        ('measure = "people"', "'people' is not a measure"),
        ('encoding = "rot13"', "is not an encoding"),
        ('unit = "dozens"', "is not a unit"),
        ('counted_at = "02-30"', "is not a day"),
        ('[[inputs]]\npath = "none.csv"', "input 1: there is no file or folder none.csv"),
        ('[labels.sex]\nboy = ["b"]', r"boy in \[sex\] is not one of"),
    ],
)
def test_a_list_at_fault(build, folder, text, cause):
    (folder / "inputs.toml").write_text(text)
    with pytest.raises(AgewiseError, match=f"inputs.toml.*{cause}"):
        build(folder / "inputs.toml")
