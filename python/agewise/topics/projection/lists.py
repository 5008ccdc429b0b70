"""Hand SQL a whole age profile in one cell, so that one Python model can feed several marts."""

import numpy as np
import pyarrow as pa

from agewise.methods.arrays import Floats


def with_lists(table: pa.Table, **arrays: Floats) -> pa.Table:
    """Add columns of lists. The arrays' leading axes are the table's rows; NaN becomes null."""
    for name, array in arrays.items():
        offsets = np.arange(len(table) + 1, dtype=np.int32) * (array.size // len(table))
        values = pa.array(array.ravel(), from_pandas=True)
        table = table.append_column(name, pa.ListArray.from_arrays(offsets, values))
    return table
