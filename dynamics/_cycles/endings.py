"""The ways in which a family of cycles ends, and how each is recognised."""

from enum import Enum, auto

import numpy as np

from dynamics._arrays import Flags
from dynamics._cycles.cursor import Watch
from dynamics._cycles.loop import Loop
from dynamics._cycles.walker import Point, Step, Walker

_CLOSING_SPREAD = 4e-3
_MOST_STEPS, _MOST_WORK = 1500, 5_000_000
FAR_OUTSIDE = 2.0  # widths of the window; from nearer than this, a family may well come back
_STILL = 1e-7  # of a parameter's range
_NEARLY_STILL = 1e-3
_PERIOD_GROWTH = 1.25  # with the parameters still
_LINGERING = 0.1  # the least speed, in amplitudes a period
_SHAPE_KEPT = 0.03  # of the change in the logarithm of the period
_AT_FACE = 1e-4  # of the range: what the parameter has still to go
_RARE = 1e-3  # of the window


class Stop(Enum):
    LEFT = auto()  # the range, the window, or into a face
    JOINED = auto()  # a family that has been followed already
    SHRUNK = auto()  # to a Hopf point, or onto its parent
    INFINITE_PERIOD = auto()
    GAVE_UP = auto()


def begin_watch(loop: Loop) -> Watch:
    return Watch(shortest_period=loop.period, anchor_period=loop.period, anchor=loop.position.tolist())


def judge_step(step: Step, watch: Watch) -> Stop | None:
    """Bring the watch up to date with a step, and say whether the family ends there."""
    point, loop, widths = step.end, step.end.loop, step.walker.widths
    watch.steps += 1
    watch.widest = max(watch.widest, point.spread)
    watch.shortest_period = min(watch.shortest_period, loop.period)
    # Near a saddle-node the parameter settles only as a power of the period, so less is asked of a long one.
    still = np.clip(1e-2 * (loop.period / watch.shortest_period) ** 2, 1.0, 100.0) * _STILL * widths
    if (np.abs(loop.position - watch.anchor) > still).any() or loop.period < watch.anchor_period:
        watch.anchor, watch.anchor_period = loop.position.tolist(), loop.period
    if loop.period > _PERIOD_GROWTH * watch.anchor_period and _keeps_shape(step) and _lingers(loop):
        return Stop.INFINITE_PERIOD
    if point.spread < min(step.start.spread, _CLOSING_SPREAD, 0.1 * watch.widest):
        return Stop.SHRUNK
    if loop.overshoot > FAR_OUTSIDE or _meets_face(step) or not _in_range(step.walker, loop, 1e-9):
        return Stop.LEFT
    return Stop.GAVE_UP if watch.steps >= _MOST_STEPS or watch.spent > _MOST_WORK else None


def judge_failure(walker: Walker, point: Point, watch: Watch) -> Stop:
    """Why no further step can be taken."""
    loop = point.loop
    stretching = point.frame[0, : loop.table.size : loop.table.shape[1]] @ loop.durations / loop.period
    settled = (np.abs(point.heading) < _NEARLY_STILL * walker.widths * stretching).all()
    if settled and loop.period > 2 * watch.shortest_period and _lingers(loop):
        return Stop.INFINITE_PERIOD
    falls = -point.frame[0, : loop.table.size].reshape(loop.table.shape)[:, 1 : 1 + loop.size].max(axis=0)
    at_face = (
        np.abs(point.heading) < _NEARLY_STILL * walker.widths * falls[_rare(loop)].max(initial=0.0)
    ).all()
    return Stop.LEFT if at_face or not _in_range(walker, loop, -_AT_FACE) else Stop.GAVE_UP


def _in_range(walker: Walker, loop: Loop, slack: float) -> bool:
    return bool((np.abs(loop.position - walker.spans.mean(axis=1)) <= (0.5 + slack) * walker.widths).all())


def _keeps_shape(step: Step) -> bool:
    """A canard's period also grows at a fixed parameter, but its extremes move. A population may sink."""
    before, loop = step.start.loop, step.end.loop
    moves = np.abs(loop.extremes - before.extremes) / loop.step_scales
    greatest = max(moves[1].max(), moves[0, ~loop.logged].max(initial=0.0))
    return bool(greatest < _SHAPE_KEPT * np.log(loop.period / before.period))


def _lingers(loop: Loop) -> bool:
    """Whether the cycle all but stops somewhere."""
    system = loop.problem.system
    rates = system.rates(system.to_states(loop.embed(loop.values)), loop.problem.parameters)
    spans = np.ptp(loop.bounds, axis=0) + 1e-6 * np.ptp(loop.problem.window, axis=1)
    return bool((np.abs(rates) / spans).max(axis=2).min() * loop.period < _LINGERING)


def _meets_face(step: Step) -> bool:
    """A population that vanishes at some parameter value sinks for ever in its logarithm."""
    before, loop = step.start.loop, step.end.loop
    fall = (before.extremes[1] - loop.extremes[1])[_rare(loop)].max(initial=0.0)
    moves = np.abs(loop.position - before.position) / step.walker.widths
    return bool(fall > 0.2 * step.length and moves.max() < _AT_FACE * fall)


def _rare(loop: Loop) -> Flags:
    return loop.logged & (loop.bounds[1] < _RARE * loop.problem.window[:, 1])[loop.present]
