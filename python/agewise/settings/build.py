"""The section `[build]`. It changes how a build runs, and never its results."""

from pydantic import Field

from agewise.section import Section


class Build(Section):
    memory_limit_gb: float = Field(
        default=2.0, ge=0.5, description="Memory that DuckDB may use before it spills to disk."
    )
    threads: int | None = Field(
        default=None,
        ge=1,
        description="The most threads that DuckDB uses. Default, and at most: one for each core.",
    )
