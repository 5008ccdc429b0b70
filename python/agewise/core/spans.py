"""Batch places by the years that a table has for them."""

from collections.abc import Iterator

from duckdb import DuckDBPyRelation

from agewise.frames.places import Places, batches


def batches_by_span(
    places: DuckDBPyRelation, rows: DuckDBPyRelation, first: str, last: str, size: int = 16
) -> Iterator[Places]:
    """`first_year` and `last_year` of each batch are the least `first` and the greatest `last`."""
    spans = rows.aggregate(
        f"dataset, location_id, min({first}) as first_year, max({last}) as last_year"
    )
    return batches(
        places.set_alias("places").join(spans.set_alias("spans"), "dataset, location_id"), size
    )


def years_of(places: Places, step: int = 1) -> range:
    assert places.first_year is not None and places.last_year is not None
    return range(places.first_year, places.last_year + 1, step)
