"""How far the roots around a root extend: not at all, along a line, or over a surface.

In floating point a multiple root is a short line of roots, so one method follows both it and a true curve.
All lengths are fractions of the window, in the maximum norm.
"""

import math

from dynamics._arrays import Floats, Integers
from dynamics._equilibria.contraction import CHOICE
from dynamics._equilibria.equations import FACTOR_STOP, FIRST_FACTOR, is_pinned, simplest
from dynamics._equilibria.newton import Solver, converge, is_root, is_saturated, log_determinant, width
from dynamics._equilibria.tape import HIGH, LOW
from dynamics._kernel import kernel, subroutine

NO_ROOT, POINT, LINE, SURFACE = range(-1, 3)

SHORTEST = 1.37e-11
STRAY = 1e-3  # of a prediction from the curve; a chord strays by less
_LONGEST = 0.0237
_PROBES = 10  # each is an eighth of the last
_SURFACE_PROBES = 2
_SHORTEST_CURVE = 0.02
_END_RESOLUTION = 1e-4  # of the length so far
_SECTIONS, _BISECTIONS = 8, 24
_DIP = 0.3  # in the logarithm of the determinant
_OFF_CENTRE = 0.5437  # the centre of a box round a ring of roots is a singular point


@subroutine
def _between(a: Floats, b: Floats, part: float, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = a[j] + part * (b[j] - a[j])


@subroutine
def _distance(s: Solver, a: Floats, b: Floats) -> tuple[float, int]:
    """Also the variable in which the two differ most."""
    longest, axis = 0.0, 0
    for j in range(len(a)):
        if abs(a[j] - b[j]) > longest * width(s, j):
            longest, axis = abs(a[j] - b[j]) / width(s, j), j
    return longest, axis


@subroutine
def _is_joined(s: Solver, choice: Integers, a: Floats, b: Floats, held: int) -> bool:
    """Whether there is a root about midway between two roots."""
    middle = s.spare[0]
    _between(a, b, 0.5, middle)
    return converge(s, choice, middle, held, 0.2 * _distance(s, a, b)[0])


@subroutine
def _probe(s: Solver, choice: Integers, x: Floats, length: float, held: int, out: Floats) -> int:
    """Look for a root, joined to x, at this distance along some variable. Return that variable, or -1."""
    window = s.equations.window
    for j in range(len(x)):
        if (held >> j) & 1 or is_pinned(s.equations.sections, choice, j):
            continue
        for way in (length, -length):
            _between(x, x, 0.0, out)
            out[j] += way * width(s, j)
            inside = window[j, LOW] <= out[j] <= window[j, HIGH] and abs(out[j] - x[j]) > 1e-14 * abs(x[j])
            still = held | 1 << j
            if (
                inside
                and converge(s, choice, out, still, 3 * length)
                and _is_joined(s, choice, x, out, still)
            ):
                return j
    return -1


@subroutine
def _extent(s: Solver, choice: Integers, x: Floats, neighbour: Floats) -> int:
    """Beyond a point, `neighbour` becomes a second root."""
    if _probe(s, choice, x, SHORTEST, 0, neighbour) < 0:
        return POINT
    for k in range(_PROBES):
        length = _LONGEST / 8.0**k
        axis = _probe(s, choice, x, length, 0, neighbour)
        if axis >= 0:
            if k == 0 and is_saturated(s, choice, x, length):
                return NO_ROOT
            wide = k < _SURFACE_PROBES and _probe(s, choice, x, length, 1 << axis, s.spare[1]) >= 0
            return SURFACE if wide else LINE
    return POINT


@kernel
def roots_from(s: Solver, boxes: Floats, choices: Integers, pairs: Floats, extents: Integers) -> None:
    """From each box, find a root and its extent. `pairs`, of shape (k, 2, n), gets it and a neighbour."""
    rates = s.equations.rates
    for k in range(len(boxes)):
        box, choice, x = boxes[k], choices[k], pairs[k, 0]
        extents[k], found = NO_ROOT, s.budget[0] > 0.0
        for j in range(len(x)):
            choice[j] = box[j, CHOICE] if box[j, CHOICE] >= 0 else rates[j, FACTOR_STOP] - 1
            x[j] = simplest(box[j, LOW], box[j, HIGH])
            found &= rates[j, FIRST_FACTOR] < rates[j, FACTOR_STOP]
        if found and not is_root(s, choice, x):
            for j in range(len(x)):
                x[j] = (
                    0.0
                    if is_pinned(s.equations.sections, choice, j)
                    else box[j, LOW] + _OFF_CENTRE * (box[j, HIGH] - box[j, LOW])
                )
            found = converge(s, choice, x, 0, 2.0)
        if found:
            extent = _extent(s, choice, x, pairs[k, 1])
            extents[k] = extent if s.budget[0] > 0.0 else NO_ROOT


@subroutine
def _predict(s: Solver, a: Floats, b: Floats, step: float, out: Floats) -> tuple[float, int]:
    """Go on from a through b, at most to the window's edge. Return the step and the variable to hold."""
    window = s.equations.window
    chord, axis = _distance(s, a, b)
    part, edge = step / chord, math.nan
    for j in range(len(out)):
        end = window[j, HIGH] if b[j] > a[j] else window[j, LOW]
        if abs(b[j] - a[j]) > 1e-6 * chord * width(s, j) and (end - b[j]) / (b[j] - a[j]) < part:
            part, axis, edge = (end - b[j]) / (b[j] - a[j]), j, end
    for j in range(len(out)):
        out[j] = min(max(b[j] + part * (b[j] - a[j]), window[j, LOW]), window[j, HIGH])
    if not math.isnan(edge):
        out[axis] = edge
    return part * chord, axis


@subroutine
def _extend(s: Solver, choice: Integers, line: Floats, count: int) -> tuple[int, bool]:
    """Lengthen the first `count` rows of the line as far as roots go. Also say whether it closes."""
    guess = s.spare[0]
    step = travelled = _distance(s, line[count - 2], line[count - 1])[0]
    while count < len(line) - 1 and step > _END_RESOLUTION * min(travelled, 1.0) and s.budget[0] > 0.0:
        last, new = line[count - 1], line[count]
        step, axis = _predict(s, line[count - 2], last, step, guess)
        _between(guess, guess, 0.0, new)
        if not (step > SHORTEST and converge(s, choice, new, 1 << axis, min(STRAY, 0.3 * step))):
            step *= 0.5
            continue
        count, travelled = count + 1, travelled + step
        if (
            travelled > 4 * step
            and _distance(s, last, line[0])[0] + _distance(s, new, line[0])[0] < 1.3 * step
        ):
            _between(line[0], line[0], 0.0, new)
            return count, True
        step = min(step * min(0.7 * math.sqrt(STRAY / _distance(s, guess, new)[0]), 2.0), _LONGEST)
    return count, False


@subroutine
def _flatness(s: Solver, choice: Integers, a: Floats, b: Floats, part: float, x: Floats) -> float:
    _between(a, b, part, x)
    converge(s, choice, x, 1 << _distance(s, a, b)[1], 1.0)
    return log_determinant(s, choice, x)


@subroutine
def _centre(s: Solver, choice: Integers, a: Floats, b: Floats, x: Floats) -> None:
    """The multiple root between a and b, which the determinant places far better than the values do."""
    low, high, lowest, inner = 0.0, 1.0, math.inf, 0.5
    for _ in range(_SECTIONS):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        on_left, on_right = _flatness(s, choice, a, b, left, x), _flatness(s, choice, a, b, right, x)
        low, high = (low, right) if on_left < on_right else (left, high)
        if min(on_left, on_right) < lowest:
            lowest, inner = (on_left, left) if on_left < on_right else (on_right, right)
    # The bottom of the dip is lost in rounding, but lies midway between two points at one height.
    level = min(_flatness(s, choice, a, b, 0.0, x), _flatness(s, choice, a, b, 1.0, x)) - _DIP
    part = 0.0
    for end in (0.0, 1.0):
        below, above = inner, end
        for _ in range(_BISECTIONS if lowest < level else 0):
            middle = 0.5 * (below + above)
            below, above = (
                (middle, above) if _flatness(s, choice, a, b, middle, x) < level else (below, middle)
            )
        part += 0.5 * above
    best = _flatness(s, choice, a, b, part, x)
    rounded = s.spare[0]
    for j in range(len(x)):
        rounded[j] = simplest(min(a[j], b[j], x[j]), max(a[j], b[j], x[j]))
    if is_root(s, choice, rounded) and log_determinant(s, choice, rounded) <= best:
        _between(rounded, rounded, 0.0, x)


@kernel
def follow_line(s: Solver, choice: Integers, line: Floats, centre: Floats) -> tuple[int, bool]:
    """Grow a line from its first two rows. Return its rows, and whether it is a curve.

    If it is not, it is a multiple root, which is put in `centre`.
    """
    count, closed = 2, False
    for _ in range(2):
        if not closed:
            count, closed = _extend(s, choice, line, count)
            for k in range(count // 2):
                for j in range(line.shape[1]):
                    line[k, j], line[count - 1 - k, j] = line[count - 1 - k, j], line[k, j]
    if closed or _distance(s, line[0], line[count - 1])[0] > _SHORTEST_CURVE:
        return count, True
    _centre(s, choice, line[0], line[count - 1], centre)
    if not is_root(s, choice, centre):
        _between(line[count // 2], line[0], 0.0, centre)
    return count, False
