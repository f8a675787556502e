"""Work in blocks, which bounds both the memory and the time until a search can be stopped."""

from collections.abc import Callable, Iterator

import numpy as np

from arrayproof.core.deadline import checkpoint

BLOCK_VALUES = 2**21


def blocks(count: int, values_each: float, most_values: float = BLOCK_VALUES) -> Iterator[slice]:
    """Slices that cover `count` rows of `values_each` values. With no rows, one empty slice."""
    rows = max(int(most_values // max(values_each, 1)), 1)
    for start in range(0, max(count, 1), rows):
        checkpoint()
        yield slice(start, start + rows)


def blockwise(
    function: Callable[[np.ndarray], np.ndarray],
    rows: np.ndarray,
    values_each: float,
    most_values: float = BLOCK_VALUES,
) -> np.ndarray:
    """`function(rows)`, for a function that treats each row alone and needs `values_each` values for it."""
    result = np.empty(0)
    for block in blocks(len(rows), values_each, most_values):
        part = function(rows[block])
        if block.start == 0:
            if block.stop >= len(rows):
                return part
            result = np.empty((len(rows), *part.shape[1:]), part.dtype)
        result[block] = part
    return result
