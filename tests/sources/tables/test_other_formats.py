"""PC-Axis, JSON-stat, Parquet and workbooks, and the limits on their size."""

import io
import json

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from agewise.errors import AgewiseError
from agewise.sources.parsing import limits

ROWS = [
    ("population", "Åland", sex, 2020, *age, value)
    for sex, values in (("female", (0, None)), ("male", (11, 12.5)))
    for age, value in zip(((0, 1), (1, None)), values, strict=True)
]
PX = """CHARSET="ANSI";
CODEPAGE="iso-8859-15";
LANGUAGE="sv";
TITLE="Folkmängd efter region, kön, "
"ålder och år; hela serien";
UNITS="antal";
REFPERIOD="31 december";
STUB="region","kön";
HEADING="ålder","år";
VALUES("region")="Åland";
VALUES("kön")="män","kvinnor";
VALUES("ålder")="0 år",
"1+ år";
VALUES("år")="2020";
CODES("region")="21";
CODES("kön")="1","2";
{}
"""
IN_ORDER = PX.format('DATA=\n11 12.5\n"-" "..";').encode("iso-8859-15")
KEYED = PX.format(
    'KEYS("region")=VALUES;KEYS("kön")=CODES;DATA=\n"Åland","2","-" ".."\n"Åland","1",11 12.5;'
).encode("iso-8859-15")
DIMENSIONS = {
    "Region": {"label": "region", "category": {"label": {"21": "Åland"}}},
    "Kon": {
        "label": "sex",
        "category": {"index": {"2": 1, "1": 0}, "label": {"2": "women", "1": "men"}},
    },
    "Alder": {"label": "age", "category": {"index": ["0", "1+"]}},
    "Code": {
        "category": {"label": {"A": "Population"}, "unit": {"A": {"base": "number"}}},
        "extension": {"refperiod": {"A": "31 December each year"}},
    },
    "Tid": {"category": {"index": ["2020"]}},
}
FRAME = {"id": list(DIMENSIONS), "size": [1, 2, 2, 1, 1], "role": {"metric": ["Code"]}}
JSON_STAT = json.dumps({**FRAME, "dimension": DIMENSIONS, "value": [11, 12.5, 0, None]})
BUNDLE = json.dumps(
    {"dataset": {"dimension": DIMENSIONS | FRAME, "value": {"0": 11, "1": 12.5, "2": 0}}}
)


def as_parquet(columns):
    stream = io.BytesIO()
    parquet.write_table(pa.table(columns), stream)
    return stream.getvalue()


def as_workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me", "first"])
    for name, values in (("Males", (11, 12.5)), ("Females", (0, ".."))):
        sheet = book.create_sheet(name)
        for row in (["Population on 31 December"], [], ["Region", "Year", 0, "1+"]):
            sheet.append(row)
        sheet.append(["Åland", 2020, *values])
    book.save(stream)
    return stream.getvalue()


PARQUET = as_parquet(
    {
        "region": pa.array(["Åland"] * 4).dictionary_encode(),
        "date": pa.array(["2020-12-31"] * 4).cast(pa.timestamp("us")),
        "sex": ["M", "M", "F", "F"],
        "age": ["0", "1+"] * 2,
        "population": [11, 12.5, 0, None],
    }
)
FILES = {
    "a.px": IN_ORDER,
    "keyed.px": KEYED,
    "a.json": JSON_STAT,
    "bundle.json": BUNDLE,
    "a.parquet": PARQUET,
    "a.xlsx": as_workbook(),
}


@pytest.mark.parametrize("name", FILES)
def test_a_format(look, name):
    seen = look({name: FILES[name]})
    assert seen.rows == ROWS
    assert seen.select("distinct year_fraction") == [(1,)]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.px", IN_ORDER[:-6], "4 cells, and its DATA has 3"),
        ("a.px", IN_ORDER[:90], "cut short"),
        ("a.px", KEYED[:-6], "cut short"),
        ("a.json", JSON_STAT[:-5], "cut short"),
        ("a.json", JSON_STAT.replace("11, ", ""), "4 cells, and it has 3"),
        ("a.json", JSON_STAT.replace("category", "other"), "not JSON-stat"),
        ("a.parquet", PARQUET[:-9], "damaged"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_damaged_file(look, name, content, cause):
    with pytest.raises(AgewiseError, match=f"{name}: .*{cause}"):
        look({name: content})


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        *((name, "ROWS") for name in ("a.px", "a.json", "a.parquet")),
        *((name, "DOCUMENT_BYTES") for name in ("a.px", "a.json")),
        *((name, "FILE_BYTES") for name in ("a.px", "a.json", "a.parquet")),
    ],
)
def test_the_limits_hold(look, monkeypatch, name, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(AgewiseError, match=f"{name}: .*limit"):
        look({name: FILES[name]})


@pytest.mark.parametrize("limit", ["ROWS", "LINE_CHARACTERS"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_limits_hold_for_text(look, monkeypatch, limit, encoding):
    monkeypatch.setattr(limits, limit, 2)
    assert "limit" in look("year,births\n2000,1\n2001,1\n2002,1\n".encode(encoding)).problems


def test_a_small_file_cannot_promise_a_vast_table(look):
    dimensions = {name: {"category": {"index": list(map(str, range(300)))}} for name in "abc"}
    sparse = {"id": list("abc"), "size": [300] * 3, "dimension": dimensions, "value": {}}
    with pytest.raises(AgewiseError, match="more cells than the limit"):
        look({"a.json": json.dumps(sparse)})
    repeated = pa.DictionaryArray.from_arrays([0] * 40_000, ["x" * 1000])
    with pytest.raises(AgewiseError, match="expands past the limit"):
        look({"a.parquet": as_parquet({"place": repeated})})
