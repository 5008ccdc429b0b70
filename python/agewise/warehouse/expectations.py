"""Judge profiles with Great Expectations suites. Run as a process: see `raw_checks`."""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

Bounds = dict[str, tuple[float | None, float | None]]
"""The lowest and highest value allowed in each column."""


class _Deferred(ModuleType):
    """Stands for a module until something is asked of it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def new_judge() -> Callable[[str, Bounds, Any], dict[str, list[int]]]:
    """A function from a table's name, bounds and profile to each column's unexpected rows."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("raw").add_dataframe_asset("profile")
    definition = asset.add_batch_definition_whole_dataframe("all")

    def judge(name: str, bounds: Bounds, profile: Any) -> dict[str, list[int]]:
        between = gx.expectations.ExpectColumnValuesToBeBetween
        suite = gx.ExpectationSuite(
            f"raw_{name}",
            [between(column=x, min_value=low, max_value=high) for x, (low, high) in bounds.items()],
        )
        batch = definition.get_batch({"dataframe": profile})
        return {
            result.expectation_config.kwargs["column"]: (  # type: ignore[union-attr]
                [] if result.success else result.result["unexpected_index_list"]
            )
            for result in batch.validate(suite, result_format="COMPLETE").results
        }

    return judge


if __name__ == "__main__":
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    # The process is short-lived, and collecting would add a third to the import.
    gc.disable()
    # A third of the import is for charts and statistical tests, which our suites do not use.
    sys.modules.update({name: _Deferred(name) for name in ("altair", "scipy.stats")})
    ready = new_judge()
    pickle.dump([ready(*suite) for suite in pickle.load(sys.stdin.buffer)], answers)
    answers.flush()
    os._exit(0)
