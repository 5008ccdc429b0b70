"""Bad input is refused with its file, place and cause, by a reader or by a raw suite."""

import re

import pytest

from agewise.errors import AgewiseError
from agewise.sources.formats import RAW_TABLES
from tests.reading import check_files
from tests.samples import stationary_country, tidy_frame
from tests.support import on_the_grid

TIDY = tidy_frame(range(2000, 2004), population=stationary_country(years=3)[0].round())


def at(year, age=None):
    return (TIDY.year == year) & (TIDY.sex == "male") & ((TIDY.age == age) | (age is None))


def changed(rows, **values):
    frame = TIDY.astype(object)
    for column, value in values.items():
        frame.loc[rows, column] = value
    return frame


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (changed(at(2000, 5), age="09-May"), r"line 118, column age: '09-May' is a date"),
        (
            changed(at(2000, 5), population="many"),
            r"line 118, column population: 'many' is not a number",
        ),
        (
            changed(at(2000, 5), population="inf"),
            r"line 118, column population: 'inf' is not a number",
        ),
        (changed(at(2000, 5), population=""), r"line 118, column population: the value is missing"),
        (
            changed(at(2000, 5), population="1,5"),
            r"decimal points and decimal commas are mixed.*line 118",
        ),
        (
            changed(at(2000, 5), year=2000.5),
            r"line 118, column year: '2000.5' is not a whole number",
        ),
        (changed(at(2000, 5), sex="x"), r"line 118, column sex: 'x' is not a sex"),
        (TIDY.drop(columns="sex"), r"the column sex is missing"),
        (TIDY[:0], r"no rows"),
        (changed(at(2001, 5), population=-3), r"sex male, year 2001, age 5: population is -3"),
        (TIDY[~at(2001, 37)], r"sex male, year 2001: age 37 is missing"),
        (TIDY[TIDY.age > 0], r"age 0 is missing"),
        (TIDY[~at(2001) | (TIDY.age < 95)], r"year 2001: .*no open age group"),
        (TIDY[TIDY.year != 2002], r"years are missing between 2001 and 2003"),
        (changed(at(2001, 6), age=5), r"year 2001, age 5: duplicate rows with different values"),
        (changed(at(2001, 5), age="5-9"), r"year 2001: age groups overlap"),
        (changed(at(2002), population=TIDY.population / 1000), r"thousands mixed with persons"),
    ],
)
def test_a_tidy_table(read, tmp_path, frame, message):
    frame.to_csv(tmp_path / "people.csv", index=False)
    with pytest.raises(AgewiseError, match=rf"(?s)people\.csv.*{message}"):
        on_the_grid(read(tmp_path, check=True))


def test_exact_repeats_count_once_with_a_warning(read, tmp_path, caplog):
    TIDY.iloc[[*range(len(TIDY)), 7, 8]].to_csv(tmp_path / "people.csv", index=False)
    assert read(tmp_path, check=True).execute(
        "select count(*) from raw.tidy_tables"
    ).fetchall() == [(len(TIDY),)]
    assert "(2 cases in all)" in caplog.text
    assert "people.csv (data): rows that repeat" in caplog.text


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("Population1January", "PopMale"),
        ("Deaths", "LocID"),
        ("Female", "ex"),
        ("Female", "Lx"),
        ("Fertility", "ASFR"),
        ("Indicators", "NetMigrations"),
        ("Deaths", "Time"),
    ],
)
def test_a_changed_un_layout_names_the_column(read, un_files, tmp_path, kind, column):
    path = tmp_path / un_files[kind].name
    path.write_text(re.sub(rf"\b{column}\b", "Renamed", un_files[kind].read_text(), count=1))
    with pytest.raises(AgewiseError, match=rf"the column (lx or )?{column} is missing"):
        read(path)


def test_a_un_file_without_its_open_group(read, un_files, tmp_path):
    lines = un_files["Deaths"].read_text().splitlines()
    (tmp_path / "deaths.csv").write_text("\n".join(line for line in lines if ",100+," not in line))
    with pytest.raises(AgewiseError, match="the open age group, such as 100\\+, is missing"):
        read(tmp_path, check=True)


def test_a_file_cut_off_within_a_row(read, un_files, tmp_path):
    text = un_files["Deaths"].read_text()
    (tmp_path / "deaths.csv").write_text(text[: text.rindex(",100+,")])
    with pytest.raises(AgewiseError, match=rf"line {len(text.splitlines())}, column"):
        read(tmp_path)


@pytest.mark.parametrize(
    "table", [table for table in RAW_TABLES if table.ranges], ids=lambda table: table.name
)
def test_every_range_can_be_broken(read, table):
    """Each rule gets a row that meets its condition and lies above its bounds."""
    connection = read()
    connection.execute("insert into meta.sources (file, source_id) values ('bad.csv', 1)")
    defaults = {"varchar": "'x'", "boolean": "false"}
    for index, rule in enumerate(table.ranges):
        row = {name: defaults.get(kind, "0") for name, kind in table.types.items()}
        # A rule may be on a quotient, such as `value / year_span`.
        column, *divisors = rule.column.split(" / ")
        row |= {"dataset": f"'d{index}'", "source_id": "1", column: str(rule.highest * 2 + 1)}
        row |= dict.fromkeys(divisors, "1")
        row |= dict(re.findall(r"(\w+) (?:=|in) \(?('[^']*')", rule.where))
        patterns = re.findall(r"(\w+)(?<!not) like '%(\w+)'", rule.where)
        row |= {name: f"'{ending}'" for name, ending in patterns}
        connection.execute(f"insert into raw.{table.name} values ({', '.join(row.values())})")
    ranges = [check for check in check_files(connection, [1]) if check.name.endswith("in_range")]
    assert [check.status for check in ranges] == [
        "warn" if rule.warns else "fail" for rule in table.ranges
    ]
    assert all("bad.csv" in check.message for check in ranges)
