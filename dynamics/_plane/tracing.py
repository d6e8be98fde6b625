"""The zero curves of one function over the unit square, followed by prediction and correction.

Contouring a grid would join branches that pass within a cell, and miss zeros without a sign change.
Here the grid only supplies seeds. Newton's method is drawn to zeros of any order and repelled by poles,
and a step is refused if the sign of the function on its left changes, as it does on a neighbouring branch.
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics._arrays import Floats, Integers
from dynamics._equilibria.uncounted import uncounted
from dynamics._kernel import call, kernel

# A `sheet` has a row for each axis, with these columns.
VARIABLE, LOW, WIDTH, IS_LOG = range(4)
# The function's outputs: its value, the size of the terms that cancel in it, the rate that it is a factor of,
# and then its gradient.
_VALUE, _TERMS, _RATE, _GRADIENT = range(4)

_Point = tuple[float, float]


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
_UNDERFLOW = 1e-290
_LN_10 = math.log(10)
# Lengths are fractions of the square's side.
_CONVERGED = 1e-11
_EDGE = 1e-7
_SHORTEST_STEP, _LONGEST_STEP = 1e-6, 0.04
_STRAY = 6e-4  # of the tangent from the curve; a chord strays a quarter as far
_COVERED = 3e-4  # a seed this near to a drawn chord is on it
_NEAREST_SIDE, _FURTHEST_SIDE = 1e-7, 1e-2
_GREATEST_TURN = math.cos(0.35)
_MOST_ITERATIONS = 80
_BISECTIONS = 30


@uncounted
def _evaluate(f: Function, p: _Point) -> tuple[float, float, float, float]:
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


@uncounted
def _length(x: float, y: float) -> float:
    squared = x * x + y * y
    return math.sqrt(squared) if 1e-280 < squared < 1e280 else math.hypot(x, y)


@uncounted
def _project(f: Function, p: _Point, reach: float) -> tuple[bool, _Point]:
    """Newton's method down the gradient, to a zero within `reach`."""
    smallest = math.inf
    for _ in range(_MOST_ITERATIONS):
        value, gx, gy, _noise = _evaluate(f, p)
        if value == 0.0:
            return True, p
        slope = _length(gx, gy)
        distance = value / slope
        reach -= abs(distance)
        if not (abs(value) < smallest and reach > 0.0 and slope < math.inf):
            return False, p
        smallest, p = abs(value), (p[0] - distance * gx / slope, p[1] - distance * gy / slope)
        if abs(distance) < _CONVERGED:
            return True, p
    return False, p


@uncounted
def _rate_vanishes(f: Function, p: _Point, normal: _Point, offset: float) -> bool:
    """Whether the whole rate shrinks towards p from one side: another factor may be infinite or undefined."""
    for side in (offset, -offset):
        _evaluate(f, (p[0] + side * normal[0], p[1] + side * normal[1]))
        near = abs(f.out[_RATE])
        _evaluate(f, (p[0] + 8 * side * normal[0], p[1] + 8 * side * normal[1]))
        if near <= 0.95 * abs(f.out[_RATE]) < math.inf:
            return True
    return False


@uncounted
def _normal(f: Function, p: _Point, side: _Point) -> tuple[float, _Point]:
    """The sign of the function beside the zero p, or 0 if it has none, and the unit normal on that side.

    The gradient is taken beside the curve, because on it a zero of higher order has none.
    """
    offset = _NEAREST_SIDE
    while offset < _FURTHEST_SIDE:
        value, gx, gy, noise = _evaluate(f, (p[0] + offset * side[0], p[1] + offset * side[1]))
        if abs(value) > 100.0 * noise + _UNDERFLOW:
            sign = math.copysign(1.0, value)
            slope = sign * _length(gx, gy)
            normal = (gx / slope, gy / slope)
            rises = normal[0] * side[0] + normal[1] * side[1] > 0.0
            return sign if rises and _rate_vanishes(f, p, normal, offset) else 0.0, normal
        offset *= 4.0
    return 0.0, side


@uncounted
def _is_inside(p: _Point) -> bool:
    return -_EDGE <= p[0] <= 1.0 + _EDGE and -_EDGE <= p[1] <= 1.0 + _EDGE


@uncounted
def _bisect(f: Function, a: _Point, b: _Point, positive_at_a: bool) -> _Point:
    for _ in range(_BISECTIONS):
        middle = (0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1]))
        if (_evaluate(f, middle)[0] > 0.0) == positive_at_a:
            a = middle
        else:
            b = middle
    return a


@uncounted
def _sow(f: Function, seeds: Floats, values: Floats) -> None:
    """Fill seeds[i, j] with a zero within a cell or so of node (i, j), or with NaN."""
    nodes = len(seeds)
    cell, reserve = 1.0 / (nodes - 1), f.budget[0] // 4
    for i in range(nodes):
        for j in range(nodes):
            if f.budget[0] <= reserve:
                return
            p = (i * cell, j * cell)
            values[i, j], gx, gy, _noise = _evaluate(f, p)
            found, seed = False, p
            if abs(values[i, j]) <= 0.6 * cell * max(abs(gx), abs(gy)):
                found, seed = _project(f, p, 1.5 * cell)
            for k, m in ((max(i - 1, 0), j), (i, max(j - 1, 0))):
                crosses = values[i, j] > 0.0 > values[k, m] or values[i, j] < 0.0 < values[k, m]
                if crosses and not (found and _is_inside(seed)) and math.isnan(seeds[k, m, 0]):
                    found, seed = _project(f, _bisect(f, p, (k * cell, m * cell), values[i, j] > 0.0), _EDGE)
            seeds[i, j, 0], seeds[i, j, 1] = seed if found and _is_inside(seed) else (math.nan, math.nan)


@uncounted
def _is_on(p: _Point, a: _Point, b: _Point) -> bool:
    dx, dy, x, y = b[0] - a[0], b[1] - a[1], p[0] - a[0], p[1] - a[1]
    along = min(max((x * dx + y * dy) / (dx * dx + dy * dy + _UNDERFLOW), 0.0), 1.0)
    return (x - along * dx) ** 2 + (y - along * dy) ** 2 < _COVERED**2


@uncounted
def _cover(seeds: Floats, a: _Point, b: _Point) -> None:
    """Strike out the seeds on a chord."""
    last = len(seeds) - 1
    for i in range(max(int(min(a[0], b[0]) * last) - 1, 0), min(int(max(a[0], b[0]) * last) + 2, last) + 1):
        for j in range(
            max(int(min(a[1], b[1]) * last) - 1, 0), min(int(max(a[1], b[1]) * last) + 2, last) + 1
        ):
            if not math.isnan(seeds[i, j, 0]) and _is_on((seeds[i, j, 0], seeds[i, j, 1]), a, b):
                seeds[i, j, 0] = math.nan


@uncounted
def _clip(a: _Point, b: _Point) -> _Point:
    """Where the chord from a, which is inside the square, to b leaves it."""
    part = 1.0
    for axis in range(2):
        if not -_EDGE <= b[axis] <= 1.0 + _EDGE:
            part = min(part, ((b[axis] > 0.5) - a[axis]) / (b[axis] - a[axis]))
    return a[0] + max(part, 0.0) * (b[0] - a[0]), a[1] + max(part, 0.0) * (b[1] - a[1])


@uncounted
def _follow(
    f: Function,
    seed: _Point,
    first: _Point,
    sign: float,
    way: float,
    seeds: Floats,
    line: Floats,
    used: Integers,
) -> bool:
    """Append the curve from the seed, whose normal is `first`, in one direction. True if it closes.

    `used` holds the number of rows of `line` that are filled.
    """
    p, normal, step, travelled = seed, first, 0.25 * _LONGEST_STEP, 0.0
    while step > _SHORTEST_STEP and used[0] < len(line) - 2 and f.budget[0] > 0:
        guess = (p[0] - way * step * normal[1], p[1] + way * step * normal[0])
        found, q = _project(f, guess, min(_STRAY, 0.2 * step))
        side, turned = _normal(f, q, normal) if found else (0.0, normal)
        if side != sign or not turned[0] * normal[0] + turned[1] * normal[1] > _GREATEST_TURN:
            step *= 0.5
            continue
        aligned = normal[0] * first[0] + normal[1] * first[1] > 0.5
        closes = travelled > 4 * _COVERED and aligned and _is_on(seed, p, q)
        end = seed if closes else _clip(p, q)
        line[used[0], 0], line[used[0], 1] = end
        used[0] += 1
        _cover(seeds, p, q)
        if closes or not _is_inside(q):
            return closes
        travelled += step
        stray = _length(q[0] - guess[0], q[1] - guess[1])
        p, normal, step = q, turned, min(step * min(0.8 * math.sqrt(_STRAY / stray), 2.0), _LONGEST_STEP)
    return False


@uncounted
def _draw(f: Function, seed: _Point, seeds: Floats, line: Floats, used: Integers) -> None:
    """Append the whole curve through a seed, and then a row of NaN."""
    sign, normal = 0.0, seed
    for side in ((0.8, 0.6), (-0.6, 0.8), (-0.8, -0.6), (0.6, -0.8)):
        if not sign:
            sign, normal = _normal(f, seed, side)
    if not sign:
        return
    begin = used[0]
    line[begin, 0], line[begin, 1] = seed
    used[0] += 1
    for way in (1.0, -1.0):
        if _follow(f, seed, normal, sign, way, seeds, line, used):
            break
        for k in range((used[0] - begin) // 2):
            for axis in range(2):
                a, b = begin + k, used[0] - 1 - k
                line[a, axis], line[b, axis] = line[b, axis], line[a, axis]
    line[used[0], 0] = line[used[0], 1] = math.nan
    used[0] = used[0] + 1 if used[0] > begin + 1 else begin


@kernel
def trace_zeros(f: Function, nodes: int, line: Floats) -> int:
    """Fill `line`, of shape (k, 2), with curves in the unit square, each ended by NaN. Return its rows."""
    seeds, used = np.empty((nodes, nodes, 2)), np.empty(1, np.int64)
    used[0] = 0
    for i in range(nodes):
        for j in range(nodes):
            seeds[i, j, 0] = math.nan
    _sow(f, seeds, np.empty((nodes, nodes)))
    for i in range(nodes):
        for j in range(nodes):
            if not math.isnan(seeds[i, j, 0]) and used[0] < len(line) - 2 and f.budget[0] > 0:
                _draw(f, (seeds[i, j, 0], seeds[i, j, 1]), seeds, line, used)
    return used[0]
