"""Branch and prune: every part of the window is shown to hold no root, or just one, or is left open.

Boxes shrink by hull consistency and by the Hansen-Sengupta form of the interval Newton method, which also
proves that a root exists and is unique (Neumaier, Interval Methods for Systems of Equations, chapter 5).
"""

import math
from typing import NamedTuple

import numpy as np

from dynamics._arrays import Floats, Integers
from dynamics._equilibria.equations import (
    DOUBTFUL,
    FACTOR_STOP,
    FIRST_FACTOR,
    GRADIENT_STOP,
    HOLDS,
    START,
    VALUE,
    VALUE_STOP,
    Equations,
    check_rates,
    enclose_factors,
    is_pinned,
    load,
    read_slopes,
    simplest,
)
from dynamics._equilibria.interval import ULP, add, divide, meet
from dynamics._equilibria.tape import HIGH, LOW, narrow_to_zero, run
from dynamics._equilibria.uncounted import uncounted
from dynamics._kernel import kernel
from dynamics._linear import factorise, solve

# A box has a row for each variable: its two ends, and the chosen factor of its rate, or _UNCHOSEN.
CHOICE = 2
_UNCHOSEN = -1

_NO_ROOT, _NO_NEWS, _SHRUNK, _PROVED, _ROUNDING = range(5)

_FINEST = 1e-13  # of the window; a box is not split below this
_SPLIT = 0.4817  # off centre, because roots like round numbers
_PROGRESS = 0.7  # a box that shrinks to this fraction is worth another pass
_MOST_PASSES = 40
_INFLATIONS = 3
_PASSES_A_ROOT = 3
_ROOM = 4096  # boxes
_ROUNDING_ERROR = 32 * ULP  # of a sum of products, one for each of at most 12 variables
_TINY = 1e-290


class Survey(NamedTuple):
    """Proved roots of shape (k, n, 3), as two ends and a value, and the boxes left open, of shape (j, n, 3)."""

    roots: Floats
    open_boxes: Floats
    complete: bool
    out_of_budget: bool


class _Work(NamedTuple):
    choice: Integers
    pivots: Integers
    centre: Floats
    values: Floats
    middle: Floats
    radius: Floats
    matrix: Floats
    inverse: Floats


@uncounted
def _copy(source: Floats, target: Floats) -> None:
    for j in range(len(source)):
        for part in range(3):
            target[j, part] = source[j, part]


@uncounted
def _propagate(e: Equations, box: Floats) -> bool:
    """Choose the factors that are forced, and shrink the box to where the chosen ones can vanish."""
    code, cells, sections, rates = e.code, e.cells, e.sections, e.rates
    load(cells, box)
    for i in range(len(box)):
        k = int(box[i, CHOICE])
        if k == _UNCHOSEN:
            alive = 0
            for other in range(rates[i, FIRST_FACTOR], rates[i, FACTOR_STOP]):
                run(code, cells, sections[other, START], sections[other, VALUE_STOP])
                if cells[sections[other, VALUE], LOW] <= 0.0 <= cells[sections[other, VALUE], HIGH]:
                    alive, k = alive + 1, other
            if alive == 0:
                return False
            if alive > 1:
                continue
            box[i, CHOICE] = k
        start, stop = sections[k, START], sections[k, VALUE_STOP]
        run(code, cells, start, stop)
        if not narrow_to_zero(code, cells, len(box), start, stop, sections[k, VALUE]):
            return False
    for j in range(len(box)):
        box[j, LOW], box[j, HIGH] = cells[j, LOW], cells[j, HIGH]
    return True


@uncounted
def _linearise(e: Equations, w: _Work, box: Floats) -> int:
    """Bound the slopes over the box and the values at its centre, and see what those alone show."""
    n, centre, values, middle, radius = len(box), w.centre, w.values, w.middle, w.radius
    load(e.cells, box)
    continuous = enclose_factors(e, w.choice, np.int64(GRADIENT_STOP), values)
    if not (read_slopes(e, w.choice, middle, radius) and continuous):
        return _NO_NEWS
    for j in range(n):
        centre[j, LOW] = centre[j, HIGH] = 0.5 * (box[j, LOW] + box[j, HIGH])
    load(e.cells, centre)
    if not enclose_factors(e, w.choice, np.int64(VALUE_STOP), values):
        return _NO_NEWS
    news = _ROUNDING
    for i in range(n):
        spread, noise = 0.0, values[i, HIGH] - values[i, LOW]
        for j in range(n):
            reach = max(box[j, HIGH] - centre[j, LOW], centre[j, LOW] - box[j, LOW])
            spread += (abs(middle[i, j]) + radius[i, j]) * reach
            noise += 4 * ULP * abs(middle[i, j] * centre[j, LOW])
        if max(values[i, LOW], -values[i, HIGH]) > spread * (1.0 + _ROUNDING_ERROR) + _TINY:
            return _NO_ROOT
        if not spread <= noise:
            news = _SHRUNK
    return news


@uncounted
def _invert(w: _Work) -> bool:
    """Row i of `inverse` becomes row i of the inverse of `middle`."""
    n, matrix, middle, inverse = len(w.choice), w.matrix, w.middle, w.inverse
    for i in range(n):
        for j in range(n):
            matrix[i, j], inverse[i, j] = middle[j, i], 1.0 * (i == j)
    if not factorise(matrix, w.pivots, n):
        return False
    for i in range(n):
        solve(matrix, w.pivots, n, inverse[i])
    return True


@uncounted
def _newton(e: Equations, w: _Work, box: Floats, inflating: bool) -> int:
    """One interval Newton step. The box becomes its image if `inflating`, and else the part in its image."""
    news = _linearise(e, w, box)
    if news <= _NO_NEWS or not _invert(w):
        return news
    n, centre, values, middle, radius, inverse = len(box), w.centre, w.values, w.middle, w.radius, w.inverse
    inside = True
    for i in range(n):
        if is_pinned(e.sections, w.choice, i):
            continue
        step = doubt = 0.0
        diagonal = (0.0, 0.0)
        for j in range(n):
            term = inverse[i, j] * 0.5 * (values[j, LOW] + values[j, HIGH])
            step -= term
            doubt += abs(inverse[i, j]) * 0.5 * (values[j, HIGH] - values[j, LOW]) + abs(term) * (n + 2) * ULP
            entry = error = 0.0
            for k in range(n):
                entry += inverse[i, k] * middle[k, j]
                error += abs(inverse[i, k]) * (radius[k, j] + abs(middle[k, j]) * _ROUNDING_ERROR)
            error *= 1.0 + _ROUNDING_ERROR
            if i == j:
                diagonal = add((entry, entry), (-error, error))
            else:
                doubt += (abs(entry) + error) * max(
                    box[j, HIGH] - centre[j, LOW], centre[j, LOW] - box[j, LOW]
                )
        if not (diagonal[0] > 0.0 and math.isfinite(doubt)):
            inside = False
            continue
        doubt = doubt * (1.0 + _ROUNDING_ERROR) + _TINY
        image = add((centre[i, LOW], centre[i, LOW]), divide(add((step, step), (-doubt, doubt)), diagonal))
        inside &= box[i, LOW] < image[0] and image[1] < box[i, HIGH]
        box[i, LOW], box[i, HIGH] = image if inflating else meet(image, (box[i, LOW], box[i, HIGH]))
        if math.isnan(box[i, LOW]):
            return _NO_ROOT
    return _PROVED if inside else news


@uncounted
def _isolate(e: Equations, w: _Work, box: Floats, trial: Floats) -> bool:
    """Prove that a slightly larger box holds one root, which a root on an edge needs, and leave it in `trial`."""
    _copy(box, trial)
    if _is_exact_root(e, w, box):
        return True
    for _ in range(_INFLATIONS):
        for j in range(len(box)):
            if not is_pinned(e.sections, w.choice, j):
                low, high = min(trial[j, LOW], box[j, LOW]), max(trial[j, HIGH], box[j, HIGH])
                margin = high - low + 16 * ULP * abs(high) + 1e10 * _TINY
                trial[j, LOW], trial[j, HIGH] = low - margin, high + margin
        news = _newton(e, w, trial, np.bool_(True))
        if news == _PROVED or news <= _NO_NEWS:
            return news == _PROVED
    return False


@uncounted
def _tighten(e: Equations, w: _Work, root: Floats) -> None:
    """Shrink a box that holds one root down to the rounding errors."""
    for _ in range(_MOST_PASSES):
        before = after = 0.0
        for j in range(len(root)):
            before += root[j, HIGH] - root[j, LOW]
        _newton(e, w, root, np.bool_(False))
        for j in range(len(root)):
            after += root[j, HIGH] - root[j, LOW]
        if not after < _PROGRESS * before:
            return


@uncounted
def _reduce(e: Equations, w: _Work, box: Floats, before: Floats) -> tuple[int, int]:
    """Shrink the box for as long as that pays. Return what was learnt, and the number of passes."""
    news, passes, shrinking = _NO_NEWS, 0, True
    while shrinking and passes < _MOST_PASSES:
        passes += 1
        _copy(box, before)
        if not _propagate(e, box):
            return _NO_ROOT, passes
        chosen = True
        for i in range(len(box)):
            w.choice[i] = int(box[i, CHOICE])
            chosen &= w.choice[i] != _UNCHOSEN
        news = _newton(e, w, box, np.bool_(False)) if chosen else _NO_NEWS
        shrinking = False
        for j in range(len(box)):
            width = before[j, HIGH] - before[j, LOW]
            worthwhile = width > 1e-6 * _FINEST * (e.window[j, HIGH] - e.window[j, LOW])
            shrinking |= worthwhile and box[j, HIGH] - box[j, LOW] < _PROGRESS * width
        shrinking &= news != _NO_ROOT and news != _ROUNDING
    return news, passes


@uncounted
def _axis_to_split(e: Equations, w: _Work, box: Floats, sloped: bool, finest: float) -> tuple[int, float]:
    """The variable that most changes the factors, or -1 if the box is too small. Also the box's size."""
    n, window, middle, radius = len(box), e.window, w.middle, w.radius
    size = 0.0
    for j in range(n):
        size = max(size, (box[j, HIGH] - box[j, LOW]) / (window[j, HIGH] - window[j, LOW] + _TINY))
    best, highest = -1, 0.0
    for j in range(n):
        width = box[j, HIGH] - box[j, LOW]
        if width <= finest * (window[j, HIGH] - window[j, LOW]) or width <= 64 * ULP * abs(box[j, HIGH]):
            continue
        score = width / (window[j, HIGH] - window[j, LOW]) / size
        for i in range(n if sloped else 0):
            total = _TINY
            for k in range(n):
                total += (abs(middle[i, k]) + radius[i, k]) * (box[k, HIGH] - box[k, LOW])
            score += (abs(middle[i, j]) + radius[i, j]) * width / total
        if not score <= highest:
            best, highest = j, score
    return best, size


@uncounted
def _finest(choice: Integers, degenerate: Floats) -> float:
    finest = _FINEST
    for row in range(len(degenerate)):
        same = True
        for i in range(len(choice)):
            same &= degenerate[row, i] == choice[i]
        if same:
            finest = max(finest, degenerate[row, len(choice)])
    return finest


@uncounted
def _is_exact_root(e: Equations, w: _Work, box: Floats) -> bool:
    """Whether the box has shrunk to a single point, at which the factors are 0 with no rounding."""
    exact = True
    for j in range(len(box)):
        exact &= box[j, LOW] == box[j, HIGH]
    if exact:
        load(e.cells, box)
        enclose_factors(e, w.choice, np.int64(VALUE_STOP), w.values)
        for i in range(len(box)):
            exact &= w.values[i, LOW] == 0.0 == w.values[i, HIGH]
    return exact


@uncounted
def _keep_root(e: Equations, root: Floats, roots: Floats, count: int) -> int:
    """Add a root that lies in the window, unless it was reached from another box or face too."""
    n = len(root)
    for j in range(n):
        low, high = meet((root[j, LOW], root[j, HIGH]), (e.window[j, LOW], e.window[j, HIGH]))
        if math.isnan(low):
            return count
        root[j, CHOICE] = simplest(low, high)
    for k in range(count):
        same = True
        for j in range(n):
            same &= roots[k, j, LOW] <= root[j, HIGH] and root[j, LOW] <= roots[k, j, HIGH]
        if same:
            return count
    _copy(root, roots[count])
    return count + 1


@kernel
def _search(
    e: Equations, budget: float, degenerate: Floats, queue: Floats, roots: Floats, left: Floats
) -> tuple[int, int, bool, bool]:
    """Faces are taken depth first and halves breadth first, so that no hard spot starves the rest."""
    n, room = len(e.window), len(queue)
    indices, pairs, squares = np.empty((2, n), np.int64), np.empty((4, n, 3)), np.empty((4, n, n))
    w = _Work(indices[0], indices[1], pairs[0], pairs[1], squares[0], squares[1], squares[2], squares[3])
    box, spare = pairs[2], pairs[3]
    for j in range(n):
        queue[0, j, LOW], queue[0, j, HIGH], queue[0, j, CHOICE] = (
            e.window[j, LOW],
            e.window[j, HIGH],
            _UNCHOSEN,
        )
    head, waiting, found, unsettled, complete = np.int64(0), 1, np.int64(0), 0, True
    while waiting and budget > 0 and found < len(roots) and waiting + unsettled + len(e.sections) < room:
        _copy(queue[head], box)
        head, waiting = (head + 1) % room, waiting - 1
        news, passes = _reduce(e, w, box, spare)
        budget -= passes * e.pass_cost
        if news == _NO_ROOT:
            continue
        i = 0
        while i < n and w.choice[i] != _UNCHOSEN:
            i += 1
        if i < n:
            for k in range(e.rates[i, FACTOR_STOP] - 1, e.rates[i, FIRST_FACTOR] - 1, -1):
                head, waiting, box[i, CHOICE] = (head + room - 1) % room, waiting + 1, k
                _copy(box, queue[head])
            continue
        axis, size = _axis_to_split(e, w, box, news != _NO_NEWS, _finest(w.choice, degenerate))
        if (news >= _PROVED or size < 1e3 * _FINEST or axis < 0) and _isolate(e, w, box, spare):
            _tighten(e, w, spare)
            budget -= _PASSES_A_ROOT * e.pass_cost
            verdict = check_rates(e, spare)
            complete &= verdict != DOUBTFUL
            if verdict == HOLDS:
                found = _keep_root(e, spare, roots, found)
        elif axis < 0 or news == _ROUNDING:
            _copy(box, left[unsettled])
            unsettled += 1
        else:
            cut = box[axis, LOW] + _SPLIT * (box[axis, HIGH] - box[axis, LOW])
            for side in range(2):
                _copy(box, queue[(head + waiting) % room])
                queue[(head + waiting) % room, axis, side] = cut
                waiting += 1
    for k in range(waiting):
        _copy(queue[(head + k) % room], left[unsettled + k])
    return found, unsettled + waiting, complete and unsettled + waiting == 0, waiting > 0 and budget <= 0


def survey(equations: Equations, budget: float, most_roots: int, degenerate: Floats) -> Survey:
    """Search within `budget` instructions.

    A row of `degenerate` is a choice of factors, and then the size below which its boxes are not worth splitting.
    """
    n = len(equations.window)
    queue, left = np.empty((2, _ROOM + len(equations.sections), n, 3))
    roots = np.empty((most_roots, n, 3))
    found, unsettled, complete, spent = _search(equations, float(budget), degenerate, queue, roots, left)
    return Survey(roots[:found], left[:unsettled], complete, spent)
