import duckdb
import pytest

from agewise.errors import AgewiseError
from agewise.sources.inputs import gather
from agewise.sources.raw import Loader
from agewise.warehouse.schema import create_tables


def load(folder, text):
    path = folder / "flows.csv"
    path.write_text(text)
    [found] = gather([path], None, folder)
    assert found.dataset is None
    with duckdb.connect() as connection:
        create_tables(connection)
        found.layout.read(Loader(connection, found.header, None, 1, folder, found.layout.licence))
        return connection.execute(
            "select start_year, origin_id, destination_id, sex, migrants from raw.bilateral_flows "
            "order by all"
        ).fetchall()


def test_the_wide_layout(tmp_path):
    text = "country_orig_id,country_dest_id,regionflow_1990,countryflow_1990,countryflow_1995\n"
    rows = load(tmp_path, text + "CHI,NAM,999,3,4\n")
    assert rows == [(1990, 830, 516, "both", 3), (1995, 830, 516, "both", 4)]


def test_the_long_layout_by_sex(tmp_path):
    text = "year0;sex;orig;dest;da_min_closed;da_pb_closed\n2015;female;MEX;840;1;2,5\n"
    assert load(tmp_path, text) == [(2015, 484, 840, "female", 2.5)]


def test_an_unknown_code_is_kept_and_reported(tmp_path, caplog):
    assert len(load(tmp_path, "year0,orig,dest,flow\n1990,SCG,DEU,7\n")) == 1
    assert "SCG" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "year0,orig,dest,da_pb_closed\n2015,MEX,USA,many\n",
            "line 2, column da_pb_closed: 'many'",
        ),
        ("year0,orig,dest,other\n2015,MEX,USA,1\n", "da_pb_closed is missing"),
        ("year0,sex,orig,dest,flow\n2015,x,MEX,USA,1\n", "line 2, column sex"),
        ("country_orig_id,country_dest_id\nMEX,USA\n", "no column of flows"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, message):
    with pytest.raises(AgewiseError, match=message):
        load(tmp_path, text)
