"""Women's shares of each country's immigrants and emigrants, as the R package bayesPop has them."""

from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.raw import Format, Loader, Range, RawTable

_SHARES = {"female_share_immigration": "MigFDMsrin", "female_share_emigration": "MigFDMsrout"}

TABLE = RawTable(
    "flow_patterns",
    {"location_id": "integer", **dict.fromkeys(_SHARES, "double")},
    ["location_id"],
    ranges=[Range(column, name, 0, 1) for name, column in _SHARES.items()],
)


def _recognise(header: Header) -> bool:
    return header.first_of(*(column.lower() for column in _SHARES.values())) is not None


def _read(loader: Loader) -> None:
    shares = {name: Field(column) for name, column in _SHARES.items()}
    loader.parse({"location_id": Field("country_code", "integer"), **shares})
    loader.insert(TABLE, "from parsed")


FORMAT = Format(
    "flow_patterns", (TABLE,), _recognise, _read, "As the file's owner states", is_side_input=True
)
