"""The spectrum of Lyapunov exponents of the state.

A population that dies out leaves the others to a face of the state space. Its exponent is its mean growth
rate when rare there, and the others' exponents are the same for populations as for their logarithms.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Flags, Floats
from dynamics._errors import InputError
from dynamics._fates.record import record
from dynamics._fates.settle import FOR_EVER
from dynamics._fates.tangents import with_frame
from dynamics._fates.tracker import FAILURES, Effort, End, FateKind, Tracker, working_start
from dynamics._flow.outcome import FINISHED, OUT_OF_BUDGET, OUTCOMES, Outcome
from dynamics._flow.workspace import new_stepper
from dynamics._system import ABSENT, Problem

_EFFORT = Effort(tolerance=1e-9, precision=1e-6, settling=60_000, measuring=30_000)
_TOLERANCE = 1e-8
_FRAME_ERROR = 1e-6
_WORK = 2e7  # steps times equations
_FEWEST_BLOCKS, _MOST_BLOCKS = 16, 400
_ACCURACY = 0.004


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Exponents, largest first, and their standard errors, both of shape (n,), as means over `time`.

    At an equilibrium they are exact, and `time` is 0. Both are empty if the orbit ends, and `time` says when.
    If the outcome is out-of-budget, the estimates are less precise than was aimed for.
    """

    exponents: Floats
    errors: Floats
    outcome: Outcome
    time: float


def exponents_at_rest(problem: Problem, point: Floats, among: Flags) -> Floats:
    """Real parts of the eigenvalues for these variables, largest first. Infinite slopes count as huge."""
    system = problem.system
    slopes = system.jacobian(system.to_states(point), problem.parameters).reshape(system.size, -1)
    slopes = np.nan_to_num(slopes, posinf=FOR_EVER, neginf=-FOR_EVER)
    return np.sort(np.linalg.eigvals(slopes[among][:, among] if among.any() else slopes).real)[::-1]


def lyapunov_exponents(problem: Problem, start: ArrayLike, until: float | None = None) -> Spectrum:
    """The exponents after the transient: means over a further time `until`, or until they settle."""
    if until is not None and not 0 < until < math.inf:
        raise InputError(f"The time span must be a positive number, not {until}.")
    tracker = Tracker(problem, _EFFORT)
    point = working_start(problem.system, start)
    end = tracker.follow(point)
    if end.kind in FAILURES:
        return Spectrum(np.empty(0), np.empty(0), FAILURES[end.kind], end.time)
    if end.kind is FateKind.REST and problem.system.autonomous:
        exponents = exponents_at_rest(problem, end.limit, np.full(tracker.size, True))
        return Spectrum(exponents, np.zeros(tracker.size), Outcome.FINISHED, 0.0)
    return _average(_Frame(tracker, end, point), end.period, until)


class _Frame:
    """An orbit with an orthonormal frame, carried along block by block."""

    def __init__(self, tracker: Tracker, end: End, start: Floats) -> None:
        problem, n = tracker.problem, tracker.size
        self.stepper = new_stepper(problem, _TOLERANCE, with_frame(problem.system))
        self.stepper["absolute"][n:] = _FRAME_ERROR / _TOLERANCE
        # An orbit that was followed for ever has no time left, so it begins again.
        self.time, self.point = (end.time, end.limit) if end.time < FOR_EVER else (0.0, start)
        self.present = np.ix_(*[self.point > ABSENT / 2] * 2)
        self.axes = np.eye(n)
        self.axes[self.present] = np.random.default_rng(0).normal(size=self.axes[self.present].shape)
        self.step_work = n * (n + 2) * max(tracker.cost, 1.0 + n / 8)
        self.work = 0.0

    def advance(self, duration: float, work: float) -> tuple[int, float, Floats]:
        """Return the stepper's code, the time that passed, and the logarithms of the stretching."""
        n, stepper = len(self.point), self.stepper
        self.axes[self.present] = np.linalg.qr(self.axes[self.present].T).Q.T
        u = np.concatenate([self.point, self.axes.ravel(), np.zeros(n)])
        stepper["max_steps"] = max(work / self.step_work, 1)
        no_events, no_parts = np.empty((0, n)), np.empty((0, 3, n + 2))
        code, _ = record(stepper, self.time, u, self.time + duration, 0, math.nan, no_events, no_parts)
        self.work += stepper["steps"] * self.step_work
        u, elapsed = stepper["u"][: len(u)].copy(), float(stepper["t"]) - self.time
        self.time, self.point, self.axes = self.time + elapsed, u[:n], u[n:-n].reshape(n, n)
        return code, elapsed, u[-n:]


def _average(frame: _Frame, period: float | None, until: float | None) -> Spectrum:
    # This first block lets the frame find its directions, and shows how long a block can be.
    code, block, _ = frame.advance(FOR_EVER, _WORK / _MOST_BLOCKS)
    if until is not None:
        block = until / _FEWEST_BLOCKS
    elif period is not None:
        block = period * math.ceil(block / period)  # over whole periods, the swings cancel
    durations, growths, settled = [], [], False
    code = FINISHED if code == OUT_OF_BUDGET else code
    while code == FINISHED and not settled and len(durations) < _MOST_BLOCKS:
        code, elapsed, growth = frame.advance(block, _WORK - frame.work)
        if elapsed > 0:
            durations.append(elapsed)
            growths.append(growth)
        if code == FINISHED and len(durations) >= _FEWEST_BLOCKS:
            settled = until is not None or _is_precise(*_estimate(durations, growths))
        elif not elapsed > 0:
            break
    outcome = (
        OUTCOMES[code] if code < len(OUTCOMES) and (settled or code != FINISHED) else Outcome.OUT_OF_BUDGET
    )
    if not durations or outcome in FAILURES.values():
        return Spectrum(np.empty(0), np.empty(0), outcome, frame.time)
    return Spectrum(*_estimate(durations, growths), outcome, math.fsum(durations))


def _estimate(durations: list[float], growths: list[Floats]) -> tuple[Floats, Floats]:
    """The means, and their errors from the scatter of the blocks."""
    time = sum(durations)
    means = np.sum(growths, axis=0) / time
    scatter = np.array(growths) - np.outer(durations, means)
    errors = np.sqrt((scatter**2).sum(axis=0)) / time if len(durations) > 1 else abs(means)
    order = np.argsort(-means)
    return means[order], errors[order]


def _is_precise(means: Floats, errors: Floats) -> bool:
    """An exponent of 0 is judged against the next in size."""
    floor = np.sort(abs(means))[:2].max()
    return bool((errors <= _ACCURACY * np.maximum(abs(means), floor)).all())
