"""Windows that fit the orbits: a close box for a new 3D scene, and a wider one once they outgrow it."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from components.scene import LARGEST, MAX_SPAN, Scene, View, is_span
from dynamics._arrays import Flags, Floats
from dynamics._equilibria import find_equilibria, is_linear
from dynamics._flow import Orbit, Outcome, Sampling, follow_orbits
from dynamics._framing import rounded
from dynamics._model import Range
from dynamics._problem import Problem

_SAMPLING = Sampling(fineness=2e-3, max_points=40_000)
_WORK = 100_000  # for all the orbits that frame a scene
_EFFORT = 0.1  # of a full search for equilibria
_MARGIN = 0.04  # of the orbits' extent
_NEAR = 0.2  # of that extent: an equilibrium or a 0 so close is shown too
_STILL_GROWING = 1.3  # the reach of a whole orbit over that of its first half
_AT_REST = 1e-3  # of the window
_SETTLING_SPANS = 12
_SLOW_PEAKS = 24  # of the slowest variable, for an attractor to take shape


def _late(orbit: Orbit) -> Flags:
    """Which points lie in the second half of an orbit's time."""
    times = np.abs(orbit.times - orbit.times[0])
    return np.asarray(times >= times[-1] / 2)


def _is_bounded(orbit: Orbit, values: Floats) -> bool:
    """Whether these values along an orbit, of shape (k,), have stopped spreading."""
    if orbit.outcome is Outcome.BLOW_UP or len(values) < 2 or not (np.abs(values) < LARGEST / 10).all():
        return False
    return bool(np.ptp(values) <= _STILL_GROWING * np.ptp(values[: np.argmax(_late(orbit)) + 1]))


def _values(orbit: Orbit, index: int, log: bool) -> Floats:
    return orbit.log10(index) if log else orbit.states[:, index]


def _around(low: float, high: float) -> Range:
    """With a margin, and round ends that the last digits of an orbit do not move."""
    margin = _MARGIN * (high - low)
    step = 10.0 ** math.floor(math.log10(margin))
    return rounded(math.floor((low - margin) / step) * step, 14), rounded(
        math.ceil((high + margin) / step) * step, 14
    )


def holding(ends: Range, values: Floats) -> Range:
    """The range, wider on each side where these values pass it."""
    low, high = float(values.min(initial=ends[0])), float(values.max(initial=ends[1]))
    wider = _around(low, high)
    return wider[0] if low < ends[0] else ends[0], wider[1] if high > ends[1] else ends[1]


def widened(ends: Range, orbits: Iterable[Orbit], index: int, log: bool, transients: bool = False) -> Range:
    """An axis that holds where the orbits end up, or with `transients` all of them, unless they escape."""
    parts = [np.empty(0)]
    for orbit in orbits:
        if _is_bounded(orbit, values := _values(orbit, index, log)):
            parts.append(values if transients and ends[0] <= values[0] <= ends[1] else values[_late(orbit)])
    return holding(ends, np.concatenate(parts))


def _follow(problem: Problem, starts: Sequence[Sequence[float]], until: float, since: float) -> list[Orbit]:
    steps = int(_WORK / problem.system.step_cost / len(starts))
    return follow_orbits(
        problem, np.array(starts), until, since=since, tolerance=1e-6, sampling=_SAMPLING, max_steps=steps
    )


def on_attractor(problem: Problem, start: Sequence[float], span: float) -> tuple[list[float], float]:
    """A state on the attractor that a start leads to, and a time span that shows its shape.

    If the orbit comes to rest or escapes, its way there is the picture, and both stay as they are.
    """
    (orbit,) = _follow(problem, [start], min(_SETTLING_SPANS * span, MAX_SPAN), 0.0)
    if not all(_is_bounded(orbit, values) for values in orbit.states.T):
        return list(start), span
    times, states = orbit.times[_late(orbit)], orbit.states[_late(orbit)]
    early, last = (np.ptp(half, axis=0) for half in np.array_split(np.vstack([states, states[-1]]), 2))
    moving = (last > _AT_REST * problem.widths) & (_STILL_GROWING * last > early)
    rises = (np.diff(np.sign(states - states.mean(axis=0)), axis=0) > 0).sum(axis=0)[moving]
    if not len(rises) or rises.min() < 2:
        return list(start), span
    needed = rounded(_SLOW_PEAKS * (times[-1] - times[0]) / rises.min(), 1)
    return [rounded(value, 4) for value in states[-1].tolist()], min(max(span, needed), MAX_SPAN)


def _close_range(ends: Range, values: Floats, landmarks: Floats) -> Range:
    """Within the given ends, and all of them for a variable that stands still."""
    low, high = np.clip([values.min(), values.max()], *ends).tolist()
    if high - low < _AT_REST * (ends[1] - ends[0]):
        return ends
    marks = np.append(landmarks, [0.0] * (0 < low < _NEAR * (high - low)))
    close = _around(float(marks.min(initial=low)), float(marks.max(initial=high)))
    close = max(close[0], ends[0]), min(close[1], ends[1])
    return close if is_span(close) else ends


def close_box(scene: Scene, problem: Problem) -> View:
    """The view, narrowed on its linear axes to the scene's orbits and the equilibria among them.

    A linear system has no attractor with a size of its own, and is best seen from all round its equilibrium.
    """
    view, names = scene.view, problem.system.names
    if not scene.seeds or view.direction != "forward" or is_linear(problem.system):
        return view
    starts = [[seed[name] for name in names] for seed in scene.seeds]
    floor = np.where(problem.system.is_population, 0.0, -np.inf)
    orbits = _follow(problem, np.maximum(starts, floor).tolist(), view.until, view.transient * view.until)
    states = np.vstack([starts, *(orbit.states for orbit in orbits)])
    if any(orbit.outcome is Outcome.BLOW_UP for orbit in orbits) or not np.isfinite(states).all():
        return view
    points = find_equilibria(problem, _EFFORT).points if problem.system.autonomous else ()
    shown, room = [names.index(name) for name in view.axes], _NEAR * np.ptp(states, axis=0)
    low, high = states.min(axis=0) - room, states.max(axis=0) + room
    near = [p.state for p in points if p.is_stable or ((low <= p.state) & (p.state <= high))[shown].all()]
    landmarks = np.reshape(near, (-1, len(names)))
    close = {
        names[i]: _close_range(view.window[names[i]], states[:, i], landmarks[:, i])
        for i in shown
        if not view.log[names[i]]
    }
    return view.model_copy(update={"window": view.window | close})
