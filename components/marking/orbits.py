"""Checking a drawn orbit against the true one from the same start."""

from dataclasses import dataclass

import numpy as np

from components import wording
from components.analysis import REST, Analysis
from components.fate_sentences import fate_sentence
from components.figures.layers import along, placed
from components.marking.curves import followed, is_inside, is_near, resampled
from components.marking.verdicts import Verdict, in_picture, picture_of
from components.scene import TIME, Sketch
from dynamics._arrays import Floats
from dynamics._fates import FateKind, fates
from dynamics._flow import Sampling, follow_orbits

_TOLERANCE = (
    0.08  # of the picture, at most: wider than for a nullcline, since an early slip grows along an orbit
)
_LEAST_TOLERANCE = 0.02  # a hand is no steadier
_OF_EXTENT = 0.12  # so that a small spiral is not taken for a circle
_ENOUGH = 0.9  # of a curve
_LONGER = 10  # time spans, for a curve that is drawn beyond the scene's own
_MOST_CHECKED = 6


@dataclass(frozen=True)
class _Comparison:
    """The true orbit is `plotted`, and `true` in the picture's coordinates. `count` points follow it."""

    start: Floats
    plotted: Floats
    true: Floats
    count: int
    tolerance: float


def _joined(curves: list[Floats]) -> list[Floats]:
    """A finger that lifts and goes on has drawn one curve."""
    joined: list[Floats] = []
    for curve in curves:
        goes_on = joined and np.hypot(*(curve[0] - joined[-1][-1])) < _TOLERANCE / 2
        joined.append(np.vstack([joined.pop(), curve]) if goes_on else curve)
    return [resampled(curve) for curve in joined]


def seed_places(found: Analysis) -> Floats:
    times = [[seed.get(TIME, 0.0) for seed in found.scene.seeds]] * (found.system.size == 1)
    return np.column_stack([*times, *placed(found.axes, found.starts)])


def _start(found: Analysis, point: Floats) -> tuple[Floats, float]:
    """The state and the time at a point of the picture, or those of a seed that is near it."""
    picture = picture_of(found)
    distances = np.nan_to_num(np.hypot(*(picture.scaled(seed_places(found)) - point).T), nan=np.inf)
    if distances.min(initial=np.inf) < _TOLERANCE / 2:
        nearest = int(distances.argmin())
        return found.starts[nearest], found.scene.seeds[nearest].get(TIME, 0.0)
    state, values = found.base.copy(), picture.values(point)
    state[list(found.axes.indices)] = values[-len(found.axes.indices) :]
    time = float(np.clip(values[0], 0, found.scene.view.until)) if found.system.size == 1 else 0.0
    return np.where(found.system.is_population, np.maximum(state, 0), state), time


def _invariant_start(found: Analysis, point: Floats) -> Floats | None:
    """A state close by on a separatrix, or for one variable at rest. No hand hits those exactly."""
    if found.system.size == 1:
        states = np.reshape([one.state for one in found.equilibria.points], (-1, 1))
    else:
        stable = [one.orbit.states for one in found.manifolds if one.stable and found.system.size == 2]
        states = np.vstack([np.empty((0, found.system.size)), *stable])
    offsets = in_picture(found, states) - point
    distances = np.nan_to_num(np.linalg.norm(offsets * _weights(found), axis=1), nan=np.inf)
    return states[distances.argmin()] if distances.min(initial=np.inf) < _LEAST_TOLERANCE else None


def _weights(found: Analysis) -> Floats:
    """They leave out the time, where it is an axis."""
    return np.array([found.system.size > 1, True], float)


def _best(found: Analysis, drawn: Floats) -> _Comparison:
    (start, begin), invariant = _start(found, drawn[0]), _invariant_start(found, drawn[0])
    starts = [start] if invariant is None else [start, invariant]
    return max((_compared(found, drawn, one, begin) for one in starts), key=lambda one: one.count)


def _tolerance(found: Analysis, drawn: Floats, true: Floats) -> float:
    if found.system.size > 1:
        extent = np.hypot(*np.ptp(drawn, axis=0))
    else:  # the height alone, for which the root of 2 makes up
        extent = np.sqrt(2) * np.ptp(np.append(drawn[:, 1], true[is_inside(true), 1]))
    return float(np.clip(_OF_EXTENT * extent, _LEAST_TOLERANCE, _TOLERANCE))


def _compared(found: Analysis, drawn: Floats, start: Floats, begin: float) -> _Comparison:
    axes, on_a_line = found.axes, found.system.size == 1
    logged = frozenset(i for i, log in zip(axes.indices, axes.log, strict=True) if log)
    sampling = Sampling(REST.fineness, dict(zip(axes.indices, axes.ranges, strict=True)), logged, 10_000)
    steps = int(REST.work / found.system.step_cost / (6 * _MOST_CHECKED))
    for spans in (1,) if on_a_line else (1, _LONGER):
        until = spans * found.scene.view.until
        (orbit,) = follow_orbits(
            found.problem, [start], until, begin=begin, sampling=sampling, max_steps=steps
        )
        plotted = np.column_stack([*[orbit.times] * on_a_line, *along(axes, orbit)])
        finite = picture_of(found).scaled(plotted[np.isfinite(plotted).all(axis=1)])
        true = resampled(finite) if len(finite) else drawn[:1]
        tolerance = _tolerance(found, drawn, true)
        count, reached = followed(drawn, true, tolerance)
        if count == len(drawn) or reached < len(true):
            break
    return _Comparison(start, plotted, true, count, tolerance)


def _fate(found: Analysis, start: Floats) -> str:
    if not found.system.autonomous or found.level:
        return ""  # the listed results are for another starting time, or another level
    (fate,) = fates(found.problem, start[None], found.equilibria.points, found.cycles.cycles)
    sentence = fate_sentence(found, fate)
    verb = "is " * (fate.kind is FateKind.CHAOS)
    return sentence and f" The true orbit {verb}{sentence[0].lower()}{sentence[1:]}"


def _stops_early(found: Analysis, drawn: Floats, best: _Comparison) -> bool:
    """Whether the orbit goes on to somewhere new. Later time alone is nothing new."""
    weights = _weights(found)
    return bool(
        (is_inside(best.true) & ~is_near(best.true * weights, [drawn * weights], 2 * best.tolerance)).any()
    )


def _equilibria(found: Analysis, stable: bool | None = None) -> Floats:
    states = [one.state for one in found.equilibria.points if stable in (None, one.is_stable)]
    places = in_picture(found, np.array(states))
    return places[np.isfinite(places).all(axis=1)]


def _crosses_an_equilibrium(found: Analysis, drawn: Floats) -> bool:
    levels = _equilibria(found)[:, 1] if found.system.size == 1 else np.empty(0)
    low, high = drawn[:, 1].min() + _LEAST_TOLERANCE, drawn[:, 1].max() - _LEAST_TOLERANCE
    return any(low < level < high for level in levels)


def _check(found: Analysis, drawn: Floats, name: str, verdict: Verdict) -> None:
    best, enough = _best(found, drawn), _ENOUGH * len(drawn)
    if _crosses_an_equilibrium(found, drawn):
        verdict.lines.append(("wrong", f"{name} crosses an equilibrium, which no solution can."))
    elif best.count < enough and (backward := _best(found, drawn[::-1])).count >= enough:
        verdict.lines.append(("wrong", f"{name} has the right shape, but runs against the flow."))
        best = backward
    elif best.count < enough:
        place = wording.point(picture_of(found).values(drawn[max(best.count - 1, 0)]))
        words = f"{name} leaves the true orbit near {place}, {best.count / len(drawn):.0%} of the way along."
        verdict.lines.append(("wrong", words + _fate(found, best.start)))
    elif found.system.size > 1 and is_near(_equilibria(found, False), [drawn[-1:]], best.tolerance / 2).any():
        verdict.lines.append(("right", f"{name} follows the flow up to an equilibrium that is not stable."))
    elif _stops_early(found, drawn, best):
        verdict.lines.append(("right", f"{name} follows the true orbit, as far as it goes."))
        verdict.lines.append(("missed", f"It stops early.{_fate(found, best.start)}"))
    else:
        verdict.lines.append(("right", f"{name} follows the flow.{_fate(found, best.start)}"))
    verdict.true_orbits.append(best.plotted)


def check_orbits(found: Analysis, sketch: Sketch) -> Verdict:
    curves, verdict = _joined([picture_of(found).scaled(s.points) for s in sketch.strokes]), Verdict()
    for number, drawn in enumerate(curves[:_MOST_CHECKED], 1):
        name = "Your curve" if len(curves) == 1 else f"Curve {number}"
        if is_inside(drawn).mean() < 1 - _ENOUGH:
            verdict.lines.append(("unjudged", f"{name} is outside the picture."))
        elif np.hypot(*np.ptp(drawn, axis=0)) < 1.5 * _TOLERANCE:
            verdict.lines.append(("unjudged", f"{name} is too short to judge. Zoom in, or draw more."))
        else:
            _check(found, drawn, name, verdict)
    if len(curves) > _MOST_CHECKED:
        verdict.lines.append(("unjudged", f"Only the first {_MOST_CHECKED} curves are checked."))
    if not curves:
        verdict.lines.append(("missed", "You drew no orbit."))
    return verdict
