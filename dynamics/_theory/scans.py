"""Maxima and roots of a function of one number, by scanning ever finer grids.

A compiled function costs about as much on a whole grid as at one point, so a few scans beat many steps.
"""

import math
from collections.abc import Callable

import numpy as np

from dynamics._arrays import Floats

Function = Callable[[Floats], Floats]

_FIRST_GRID = np.linspace(0.0, 1.0, 257)  # features narrower than its step may be missed
_FINER_GRID = np.linspace(0.0, 1.0, 65)
_REFINEMENTS = 3
_SHRINKAGE = 0.1  # a sign change is a root only if its sides have shrunk this much; at a pole they grow


def peak(function: Function, low: float, high: float) -> tuple[float, float]:
    """Where the function is largest, and its value there, which is -inf if it is nowhere defined."""
    for grid in (_FIRST_GRID, *[_FINER_GRID] * _REFINEMENTS):
        points = low + (high - low) * grid
        values = np.fmax(function(points), -math.inf)
        top = int(values.argmax())
        low, high = points[max(top - 1, 0)], points[min(top + 1, len(grid) - 1)]
    return float(points[top]), float(values[top])


def roots(function: Function, low: float, high: float, most: int) -> list[float]:
    """The first places, in ascending order, where the function passes through 0 or is 0 at an end."""
    points = low + (high - low) * _FIRST_GRID
    values = function(points)
    found = [float(points[end]) for end in (0, -1) if values[end] == 0]
    # Leaving out exact zeros keeps a function that merely fades to 0 from having a root at every point.
    points, values = points[values != 0], values[values != 0]
    signs = np.sign(values)
    for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)[: most + 2]:
        found += _refine(function, points[i : i + 2], values[i : i + 2])
    return sorted(found)[:most]


def _refine(function: Function, bracket: Floats, sides: Floats) -> list[float]:
    jump = abs(sides[1] - sides[0])
    for _ in range(_REFINEMENTS):
        points = bracket[0] + (bracket[1] - bracket[0]) * _FINER_GRID
        values = function(points)
        values[0], values[-1] = sides
        i = int((np.sign(values) != np.sign(sides[0])).argmax())
        bracket, sides = points[i - 1 : i + 1], values[i - 1 : i + 1]
    if not abs(sides[1] - sides[0]) < _SHRINKAGE * jump:
        return []
    return [float(bracket[0] + (bracket[1] - bracket[0]) * sides[0] / (sides[0] - sides[1]))]
