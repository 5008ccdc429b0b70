"""Topics: groups of marts that are built together, and the Python behind their dbt models."""

from typing import Literal, NamedTuple


class Topic(NamedTuple):
    """What a topic's rows for one dataset depend on, beside that dataset's own files.

    `reads_other_datasets` is `to_borrow` where a dataset without fertility takes it from WPP.
    """

    needs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    raw_tables: tuple[str, ...] = ()
    reads_other_datasets: Literal["never", "to_borrow", "always"] = "never"


# A topic comes after those it needs.
TOPICS = {
    "core": Topic(),
    "ageing": Topic(needs=("core",), settings=("ageing",)),
    "migration": Topic(
        needs=("core",),
        settings=("migration",),
        raw_tables=("observed_flows", "flow_patterns", "bilateral_flows"),
    ),
    "projection": Topic(
        needs=("ageing",), settings=("counterfactual",), reads_other_datasets="to_borrow"
    ),
    "scenarios": Topic(needs=("migration", "projection"), raw_tables=("scenarios",)),
    "revisions": Topic(needs=("core", "ageing"), reads_other_datasets="always"),
    "longevity": Topic(
        needs=("projection",),
        settings=("mortality", "economy"),
        raw_tables=("labour_rates",),
        reads_other_datasets="to_borrow",
    ),
    "forecast": Topic(
        needs=("core",),
        settings=("forecast", "ageing"),
        raw_tables=("bilateral_flows",),
        reads_other_datasets="to_borrow",
    ),
}
