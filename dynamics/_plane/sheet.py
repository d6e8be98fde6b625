"""One function over the unit square, which stands for the window: its values, its zeros and their normals."""

import math
from typing import NamedTuple

from dynamics._arrays import Floats, Integers
from dynamics._kernel import call, subroutine

# A `sheet` has a row for each axis, with these columns.
VARIABLE, LOW, WIDTH, IS_LOG = range(4)
# The function's outputs: its value, the size of the terms that cancel in it, the rate that it is a factor of,
# and then its gradient.
_VALUE, _TERMS, _RATE, _GRADIENT = range(4)

Point = tuple[float, float]


class Function(NamedTuple):
    """Machine code and its arguments. `budget` holds the number of evaluations left."""

    address: int
    t: float
    sheet: Floats
    state: Floats
    parameters: Floats
    out: Floats
    budget: Integers


_NOISE = 1e-15  # of the terms
UNDERFLOW = 1e-290
_LN_10 = math.log(10)
# Lengths are fractions of the square's side.
_CONVERGED = 1e-11
_NEAREST_SIDE, _FURTHEST_SIDE = 1e-7, 1e-2
_MOST_ITERATIONS = 80


@subroutine
def evaluate(f: Function, p: Point) -> tuple[float, float, float, float]:
    """The value, 0 if it is lost in rounding; the two slopes; and the rounding error."""
    address, t, sheet, state, parameters, out, budget = f
    budget[0] -= 1
    i, j = int(sheet[0, VARIABLE]), int(sheet[1, VARIABLE])
    x, dx = sheet[0, LOW] + p[0] * sheet[0, WIDTH], sheet[0, WIDTH]
    y, dy = sheet[1, LOW] + p[1] * sheet[1, WIDTH], sheet[1, WIDTH]
    if sheet[0, IS_LOG]:
        x = math.exp(_LN_10 * x)
        dx *= _LN_10 * x
    if sheet[1, IS_LOG]:
        y = math.exp(_LN_10 * y)
        dy *= _LN_10 * y
    state[i], state[j] = x, y
    call(address, t, state, parameters, out)
    noise = _NOISE * out[_TERMS]
    value = 0.0 if abs(out[_VALUE]) <= noise < math.inf else out[_VALUE]
    return value, out[_GRADIENT + i] * dx if dx else 0.0, out[_GRADIENT + j] * dy if dy else 0.0, noise


@subroutine
def length(x: float, y: float) -> float:
    squared = x * x + y * y
    return math.sqrt(squared) if 1e-280 < squared < 1e280 else math.hypot(x, y)


@subroutine
def project(f: Function, p: Point, reach: float) -> tuple[bool, Point]:
    """Newton's method down the gradient, to a zero within `reach`."""
    smallest = math.inf
    for _ in range(_MOST_ITERATIONS):
        value, gx, gy, _noise = evaluate(f, p)
        if value == 0.0:
            return True, p
        slope = length(gx, gy)
        distance = value / slope
        reach -= abs(distance)
        if not (abs(value) < smallest and reach > 0.0 and slope < math.inf):
            return False, p
        smallest, p = abs(value), (p[0] - distance * gx / slope, p[1] - distance * gy / slope)
        if abs(distance) < _CONVERGED:
            return True, p
    return False, p


@subroutine
def _rate_vanishes(f: Function, p: Point, normal: Point, offset: float) -> bool:
    """Whether the whole rate shrinks towards p from one side: another factor may be infinite or undefined."""
    for side in (offset, -offset):
        evaluate(f, (p[0] + side * normal[0], p[1] + side * normal[1]))
        near = abs(f.out[_RATE])
        evaluate(f, (p[0] + 8 * side * normal[0], p[1] + 8 * side * normal[1]))
        if near <= 0.95 * abs(f.out[_RATE]) < math.inf:
            return True
    return False


@subroutine
def normal_at(f: Function, p: Point, side: Point) -> tuple[float, Point]:
    """The sign of the function beside the zero p, or 0 if it has none, and the unit normal on that side.

    The gradient is taken beside the curve, because on it a zero of higher order has none.
    """
    offset = _NEAREST_SIDE
    while offset < _FURTHEST_SIDE:
        value, gx, gy, noise = evaluate(f, (p[0] + offset * side[0], p[1] + offset * side[1]))
        if abs(value) > 100.0 * noise + UNDERFLOW:
            sign = math.copysign(1.0, value)
            slope = sign * length(gx, gy)
            normal = (gx / slope, gy / slope)
            rises = normal[0] * side[0] + normal[1] * side[1] > 0.0
            return sign if rises and _rate_vanishes(f, p, normal, offset) else 0.0, normal
        offset *= 4.0
    return 0.0, side
