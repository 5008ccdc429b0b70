"""PC-Axis (`.px`) files. Each function raises ValueError with the cause.

The package pyaxis does not serve: it lacks KEYS, and builds the whole cube before any limit holds.
"""

import re
from collections.abc import Iterator
from itertools import product

from agewise.sources.parsing.cubes import Axis, Cube, with_details

_STATEMENT = re.compile(
    r'\s*([A-Za-z][\w-]*)(?:\[([\w-]+)\])?(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=', re.ASCII
)
_VALUE = re.compile(r'((?:"[^"]*"|[^";])*+);')
_Keywords = dict[tuple[str, ...], list[str]]


def is_pc_axis(name: str, start: bytes) -> bool:
    return name.lower().endswith(".px") or bool(re.match(rb"\W*(CHARSET|AXIS-VERSION)\s*=", start))


def stated_encoding(start: bytes) -> str | None:
    match = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', start)
    return match[1].decode() if match else None


def _texts(value: str) -> list[str]:
    """The items of a list. A long one is broken into several quotes with no comma between."""
    items = re.findall(r'(?:"[^"]*"\s*)+|[^",\s]+', value)
    return ["".join(re.findall(r'"([^"]*)"', item)) if '"' in item else item for item in items]


def _keywords(text: str) -> tuple[_Keywords, int]:
    """The keywords in English if the file has that language, and where its data start."""
    languages: dict[str | None, _Keywords] = {None: {}}
    position = 0
    while statement := _STATEMENT.match(text, position):
        keyword, language, keys = statement.groups()
        if keyword.upper() == "DATA":
            return languages[None] | languages.get("en", {}), statement.end()
        if not (value := _VALUE.match(text, statement.end())):
            break
        key = (keyword.upper(), *_texts(keys or ""))
        languages.setdefault(language, {})[key] = _texts(value[1])
        position = value.end()
    line = text.count("\n", 0, position) + 1
    raise ValueError(f"it is damaged or cut short after line {line}, before its DATA")


def read_pc_axis(text: str, file_bytes: int) -> Cube:
    keywords, start = _keywords(text)

    def first(*key: str) -> str:
        return next(iter(keywords.get(key, [])), "")

    stub = keywords.get(("STUB",), [])
    names, axes = [*stub, *keywords.get(("HEADING",), [])], []
    for name in names:
        if not (labels := keywords.get(("VALUES", name))):
            raise ValueError(f"the variable {name} has no VALUES")
        codes = keywords.get(("CODES", name), [])
        if name == first("CONTVARIABLE"):
            labels = [with_details(x, first("UNITS", x), first("REFPERIOD", x)) for x in labels]
        role = "contents" if name == first("CONTVARIABLE") else name
        axes.append(Axis(role, labels, codes if len(codes) == len(labels) else ()))
    titles = [first("TITLE") or first("DESCRIPTION") or first("CONTENTS")]
    if not first("CONTVARIABLE"):
        details = {"Unit": first("UNITS"), "Reference time": first("REFPERIOD")}
        titles += [f"{heading}: {detail}" for heading, detail in details.items() if detail]
    cube = Cube(titles, axes, notes=[*keywords.get(("NOTEX",), []), *keywords.get(("NOTE",), [])])
    cube.check_size(file_bytes)
    tokens = (match[0] for match in re.finditer(r'"[^"]*"|[^\s,;"]+', text[start:].rstrip("\x1a")))
    keys = [
        keywords.get((first("KEYS", name), name), []) for name in stub if ("KEYS", name) in keywords
    ]
    cube.cells = _keyed(cube, tokens, keys) if keys else _in_order(cube, tokens)
    return cube


def _value(token: str) -> str:
    """The format defines a dash as nil, and dots as missing."""
    return "0" if token == '"-"' else token.strip('"')


def _in_order(cube: Cube, tokens: Iterator[str]) -> Iterator[tuple[tuple[int, ...], str]]:
    count = 0
    for position, token in zip(cube.positions(), tokens, strict=False):
        count += 1
        yield position, _value(token)
    count += sum(1 for _ in tokens)
    if count != cube.size:
        raise ValueError(f"its variables make {cube.size:,} cells, and its DATA has {count:,}")


def _keyed(
    cube: Cube, tokens: Iterator[str], keys: list[list[str]]
) -> Iterator[tuple[tuple[int, ...], str]]:
    """Each row starts with its keys, and rows that hold only zeros may be left out."""
    indexes = [{key: index for index, key in enumerate(each)} for each in keys]
    across = [range(len(axis.labels)) for axis in cube.axes[len(keys) :]]
    for first in tokens:
        row = [key.strip('"') for key in (first, *(next(tokens, "") for _ in keys[1:]))]
        if not all(key in known for key, known in zip(row, indexes, strict=True)):
            raise ValueError(f"its DATA has a row for {', '.join(row)}, which its KEYS do not list")
        start = tuple(known[key] for key, known in zip(row, indexes, strict=True))
        for position in product(*across):
            if (token := next(tokens, None)) is None:
                raise ValueError(f"its DATA is cut short in the row for {', '.join(row)}")
            yield (*start, *position), _value(token)
