"""Cells of a grid that is computed a few rows at a time."""

import numpy as np

from dynamics._arrays import Floats
from dynamics._errors import InputError
from dynamics._model import Range

MOST_CELLS = 1024  # along an axis


def cell_centres(ranges: tuple[Range, Range], shape: tuple[int, int], rows: range) -> tuple[Floats, Floats]:
    """The centres of every column, across the first range, and of the given rows, up the second.

    `shape` is (rows, columns), and row 0 is the lowest.
    """
    if not all(1 <= count <= MOST_CELLS for count in shape):
        raise InputError(f"A grid has from 1 to {MOST_CELLS} cells each way.")
    if rows and not (0 <= rows[0] < shape[0] and 0 <= rows[-1] < shape[0]):
        raise InputError(f"The grid's rows are numbered from 0 to {shape[0] - 1}.")
    (left, right), (bottom, top) = ranges
    if not (0 < right - left < np.inf and 0 < top - bottom < np.inf):
        raise InputError("Each range must run from a finite number to a greater one.")
    across, up = (np.arange(shape[1]) + 0.5) / shape[1], (np.array(rows, float) + 0.5) / shape[0]
    return left + (right - left) * across, bottom + (top - bottom) * up
