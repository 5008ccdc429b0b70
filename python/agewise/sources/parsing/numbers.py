"""Tell a decimal comma from a thousands separator, on the evidence of a whole file."""

import logging
import re

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.sources.parsing.text import Header

log = logging.getLogger(__name__)

_OTHER = {".": ",", ",": "."}
_SPACERS = "[ \u00a0\u202f\u2009'’]"
_EITHER_WAY = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
# Letters or stars after a value, as in `1234 p` and `1234*`. A `k` or an `m` may be a multiple.
FLAG = r"(\s+[a-jln-z]{1,4}|\s*[EPR]|[bepru]|\s*[*†]+|\s*[(\[][A-Za-z, ]{1,12}[)\]])$"
_LIKE_A_NUMBER = re.compile(rf"[-+−]?[.,]?\d([\d.,]|{_SPACERS})*([eE][-+]?\d+)?({FLAG})?")


def looks_like_a_number(cell: str) -> bool:
    return _LIKE_A_NUMBER.fullmatch(cell) is not None


def _pattern(decimal: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}(([{_OTHER[decimal]}]|{_SPACERS})\d{{3}})+)"
    pattern = rf"[-+−]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?"
    return pattern.replace("'", "''")


def number_sql(cell: str, decimal: str) -> str:
    """SQL for the value of a text cell, null unless it is a number with this decimal mark."""
    marks = f"[{_OTHER[decimal]}]|{_SPACERS}".replace("'", "''")
    digits = f"translate(regexp_replace({cell}, '{marks}', '', 'g'), ',−', '.-')"
    return (
        f"if(regexp_full_match({cell}, '{_pattern(decimal)}'), try_cast({digits} as double), null)"
    )


def whole_number_sql(cell: str) -> str:
    """Years and codes have no fraction, so `1.990`, `1,990` and `1990.0` are all 1990."""
    cell = f"replace({cell}, '−', '-')"
    digits = rf"regexp_replace(regexp_replace({cell}, '[.,]0{{1,2}}$', ''), '[^-0-9]', '', 'g')"
    pattern = rf"-?(\d+|[1-9]\d{{0,2}}(([.,]|{_SPACERS})\d{{3}})+)([.,]0{{1,2}})?".replace(
        "'", "''"
    )
    return f"if(regexp_full_match({cell}, '{pattern}'), try_cast({digits} as integer), null)"


def decimal_mark(
    connection: DuckDBPyConnection, header: Header, cells: str, are_persons: bool
) -> str:
    """The decimal mark of the numbers that the query `cells` gives as (line, cell)."""
    point, comma, either, ungrouped = connection.execute(f"""
        with forms as (
            select
                line, cell,
                regexp_full_match(cell, '{_pattern(".")}') as fits_point,
                regexp_full_match(cell, '{_pattern(",")}') as fits_comma
            from ({cells})
        )
        select
            min((line, cell)) filter (fits_point and not fits_comma),
            min((line, cell)) filter (fits_comma and not fits_point),
            min((line, cell)) filter (regexp_full_match(cell, '{_EITHER_WAY}')),
            bool_or(regexp_matches(cell, '^\\d{{4}}'))
        from forms
    """).fetchall()[0]
    label = header.file.label
    if point and comma:
        raise AgewiseError(
            f"{label}: decimal points and decimal commas are mixed: '{point[1]}' on line "
            f"{point[0]} and '{comma[1]}' on line {comma[0]}. Use one of them throughout."
        )
    if point or comma or not either:
        return "," if comma else "."
    line, cell = either
    mark = cell[-4]
    if mark == "." and header.separator == ",":
        return "."
    if are_persons and not ungrouped:
        log.warning(
            "%s, line %d: '%s' is read as %s persons.", label, line, cell, cell.replace(mark, "")
        )
        return _OTHER[mark]
    if mark == "," and header.separator != ";" and not ungrouped:
        raise AgewiseError(
            f"{label}, line {line}: '{cell}' may have a decimal comma or a thousands separator, "
            "and no other number settles it. Save the file without thousands separators."
        )
    return mark
