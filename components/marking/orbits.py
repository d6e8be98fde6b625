"""Checking a drawn orbit against the true one from the same start."""

from dataclasses import dataclass

import numpy as np

from components import wording
from components.analysis import REST, Analysis
from components.fate_sentences import fate_sentence
from components.figures.layers import along, placed
from components.marking.curves import SPACING, followed, is_inside, is_near, resampled
from components.marking.verdicts import Verdict, picture_of
from components.scene import TIME, Sketch
from dynamics._arrays import Floats
from dynamics._fates import FateKind, fates
from dynamics._flow import Sampling, follow_orbits

_TOLERANCE = 0.08  # of the picture: wider than for a nullcline, since an early slip grows along an orbit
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


def _compared(found: Analysis, drawn: Floats) -> _Comparison:
    axes, (start, begin), on_a_line = found.axes, _start(found, drawn[0]), found.system.size == 1
    logged = frozenset(i for i, log in zip(axes.indices, axes.log, strict=True) if log)
    sampling = Sampling(REST.fineness, dict(zip(axes.indices, axes.ranges, strict=True)), logged, 10_000)
    steps = int(REST.work / found.system.step_cost / (4 * _MOST_CHECKED))
    for spans in (1,) if on_a_line else (1, _LONGER):
        until = spans * found.scene.view.until
        (orbit,) = follow_orbits(
            found.problem, [start], until, begin=begin, sampling=sampling, max_steps=steps
        )
        plotted = np.column_stack([*[orbit.times] * on_a_line, *along(axes, orbit)])
        finite = picture_of(found).scaled(plotted[np.isfinite(plotted).all(axis=1)])
        true = resampled(finite) if len(finite) else drawn[:1]
        count, reached = followed(drawn, true, _TOLERANCE)
        if count == len(drawn) or reached < len(true):
            break
    return _Comparison(start, plotted, true, count)


def _fate(found: Analysis, start: Floats) -> str:
    if not found.system.autonomous or found.level:
        return ""  # the listed results are for another starting time, or another level
    (fate,) = fates(found.problem, start[None], found.equilibria.points, found.cycles.cycles)
    sentence = fate_sentence(found, fate)
    verb = "is " * (fate.kind is FateKind.CHAOS)
    return sentence and f" The true orbit {verb}{sentence[0].lower()}{sentence[1:]}"


def _stops_early(found: Analysis, drawn: Floats, true: Floats) -> bool:
    """Whether the orbit goes on to somewhere new. Later time alone is nothing new."""
    weights = np.array([found.system.size > 1, True])
    return bool((is_inside(true) & ~is_near(true * weights, [drawn * weights], 2 * _TOLERANCE)).any())


def _check(found: Analysis, drawn: Floats, name: str, verdict: Verdict) -> None:
    picture, forward = picture_of(found), _compared(found, drawn)
    if forward.count < _ENOUGH * len(drawn):
        backward = _compared(found, drawn[::-1])
        if backward.count >= _ENOUGH * len(drawn):
            verdict.lines.append(("wrong", f"{name} has the right shape, but runs against the flow."))
            verdict.true_orbits.append(backward.plotted)
            return
        place = wording.point(picture.values(drawn[max(forward.count - 1, 0)]))
        share = forward.count / len(drawn)
        if forward.count * SPACING > 3 * _TOLERANCE:  # any curve stays near for a little way
            verdict.lines.append(("right", f"{name} follows the true orbit for {share:.0%} of its length."))
        words = f"{name} leaves the true orbit near {place}."
        verdict.lines.append(("wrong", words + _fate(found, forward.start)))
    elif _stops_early(found, drawn, forward.true):
        verdict.lines.append(("right", f"{name} follows the true orbit, as far as it goes."))
        verdict.lines.append(("missed", f"It stops early.{_fate(found, forward.start)}"))
    else:
        verdict.lines.append(("right", f"{name} follows the flow.{_fate(found, forward.start)}"))
    verdict.true_orbits.append(forward.plotted)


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
