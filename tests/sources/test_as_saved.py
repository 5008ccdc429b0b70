"""However a table is saved, the readers give the clean file's rows."""

import csv
import io
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agewise.sources.parsing.labels import parse_age, parse_sex
from tests.samples import hmd_text, stationary_country, tidy_frame

POPULATION, DEATHS = stationary_country(years=2)
SAVING = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "separator": st.sampled_from([",", ";", "\t", "|"]),
        "marks": st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", "\u00a0")]),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "title": st.booleans(),
        "empty_rows": st.booleans(),
        "quote_all": st.booleans(),
        "random": st.randoms(use_true_random=False),
    }
)


def save(
    rows, path, encoding, newline, separator, marks, case, title, empty_rows, quote_all, random
):
    def number(cell):
        if not re.fullmatch(r"\d+\.\d+", cell):
            return cell
        whole, fraction = cell.split(".")
        return f"{int(whole):,}".replace(",", marks[1]) + marks[0] + fraction

    order = random.sample(range(len(rows[0])), len(rows[0]))
    table = [
        [case(name) for name in rows[0]],
        *([number(cell) for cell in row] for row in rows[1:]),
    ]
    table = [[row[index] for index in order] for row in table]
    if empty_rows:
        table.insert(random.randrange(1, len(table)), [""] * len(order))
        table += [[], []]
    if title:
        table = [["Exported from our database"], [], *table]
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(table)
    path.write_bytes(text.getvalue().encode(encoding))


def content(connection):
    tables = connection.execute("select table_name from duckdb_tables() where schema_name = 'raw'")
    found = {
        name: connection.execute(
            f"select * exclude (source_id) from raw.{name} order by all"
        ).fetchall()
        for (name,) in tables.fetchall()
    }
    assert any(found.values())
    return found


@pytest.fixture(scope="module", params=["un_population", "un_life_table", "hmd", "tidy", "wide"])
def clean(request, un_files, read, tmp_path_factory):
    """A file's name, its cells, and what the readers make of it."""
    if request.param.startswith("un_"):
        source = un_files["Female" if request.param == "un_life_table" else "Population1January"]
        name, text = source.name, source.read_text("utf-8-sig")
        text = "\n".join(text.splitlines()[:1] + text.splitlines()[-300:])
    elif request.param == "hmd":
        name = "SWE.Deaths_1x1.txt"
        text = re.sub(
            " +", ",", re.sub("(?m)^ +", "", hmd_text("", [2000, 2001], DEATHS[:, 0], DEATHS[:, 1]))
        )
    elif request.param == "tidy":
        name = "population.csv"
        frame = tidy_frame(range(2000, 2003), population=POPULATION).assign(location="Skåne, län")
        text = frame.to_csv(index=False, float_format="%.1f")
    else:
        name = "popF.txt"
        text = (
            "country_code,name,age,2015,2020\n384,Côte d'Ivoire,0-4,1837.25,2056.5\n"
            "384,Côte d'Ivoire,5+,0.125,9.0"
        )
    folder = tmp_path_factory.mktemp("saved")
    (folder / name).write_text(text)
    return folder / name, list(csv.reader(io.StringIO(text))), content(read(folder / name))


@settings(max_examples=12, deadline=None, derandomize=True, database=None)
@given(saving=SAVING)
def test_any_way_of_saving_text(clean, read, saving):
    path, rows, expected = clean
    save(rows, path, **saving)
    assert content(read(path)) == expected


def test_notes_sums_and_a_stray_byte(read, tmp_path, caplog):
    lines = ["year,region,births", "2000,Skåne,5", "2000,#2 Väst?,6", "Total,,11", "Source: ours"]
    (tmp_path / "b.csv").write_bytes("\n".join(lines).encode().replace(b"?", b"\xe9"))
    rows = read(tmp_path).execute("select location_name, value from raw.tidy_tables order by 2")
    assert rows.fetchall() == [("Skåne", 5), ("#2 Västé", 6)]
    assert all(f"line {line}: " in caplog.text for line in (3, 4, 5))


def test_a_workbook(clean, read):
    path, rows, expected = clean
    book = openpyxl.Workbook()
    book.active.append(["A title"])
    for row in rows:
        book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row])
    book.create_sheet("Notes").append(["Made by", "the office"])
    book.save(path.with_suffix(".xlsx"))
    assert content(read(path.with_suffix(".xlsx"))) == expected


@pytest.mark.parametrize(
    ("separator", "cell", "value"),
    [
        (",", '"43,223"', 43223),
        (";", "43.223", 43223),
        (",", "43.223", 43.223),
        (";", "43 223", 43223),
    ],
)
def test_whole_persons_with_a_thousands_separator(read, tmp_path, separator, cell, value):
    rows = ["year sex age population", "2000 f 0 X", "2000 f 1 348"]
    (tmp_path / "p.csv").write_text("\n".join(rows).replace(" ", separator).replace("X", cell))
    assert read(tmp_path).execute("select value from raw.tidy_tables order by age").fetchall() == [
        (value,),
        (348,),
    ]


@pytest.mark.parametrize(
    ("label", "meaning"),
    {
        "7": (7, 1),
        "7.0": (7, 1),
        "0-4": (0, 5),
        "5 – 9": (5, 5),
        "15 to 19 years": (15, 5),
        "Y15T19": (15, 5),
        "Y_GE80": (80, None),
        "Y_LT1": (0, 1),
        "100+": (100, None),
        "85 and over": (85, None),
        "Total": (None, None),
    }.items(),
)
def test_ages(label, meaning):
    assert parse_age(label) == meaning


@pytest.mark.parametrize("label", ["09-May", "5/9/2024", "2024-05-09 00:00:00", "Oct-14", "45421"])
def test_an_age_turned_into_a_date(label):
    with pytest.raises(ValueError, match="date"):
        parse_age(label)


def test_sexes():
    assert {parse_sex(label) for label in ("F", "Females", "Women", " FEMALE ")} == {"female"}
    assert {parse_sex(label) for label in ("M", "Males", "Men")} == {"male"}
    with pytest.raises(ValueError, match="not a sex"):
        parse_sex("1")
