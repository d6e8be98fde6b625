"""Adaptive steps, by the explicit method or the stiff one, whichever suits the orbit here.

The step-size controller is a proportional-integral one (DifferentialEquations.jl manual, "Timestepping Method
Descriptions"). integration.py holds the loop round these steps.
"""

import math
from collections.abc import Callable

import numpy as np

from dynamics._arrays import Floats
from dynamics._flow.explicit import ORDER as EXPLICIT_ORDER
from dynamics._flow.layout import Stepper
from dynamics._flow.outcome import BLOW_UP, FINISHED, LEFT_DOMAIN, OUT_OF_BUDGET, RUNNING
from dynamics._flow.stiff import ORDER as STIFF_ORDER
from dynamics._flow.stiff import attempt_stiff, prepare_stiff_dense
from dynamics._kernel import call, call_on, subroutine
from dynamics._system import ABSENT

KEPT, CUT, TAKEN_BACK = 0.0, 1.0, 2.0  # what the search for switches did with a step

HUGE = 1e100
_LOG_HUGE = math.log(HUGE)
# Steps are planned in doublings. Bolder ones would lose more to rejections than they gain.
_EXPLICIT_SAFETY, _STIFF_SAFETY = math.log2(0.7), math.log2(0.85)
_GAIN, _DAMPING = 0.7, 0.4  # PI control, which steadies explicit steps at the edge of stability
_MOST_DOUBLINGS = 2.5
_SMALLEST_STEP = 1e-15  # of the time; a shorter step is lost in rounding
_LEAST_FIRST_STEP = 1e3 * _SMALLEST_STEP  # so that a late clock can tell it from none
_LEAST_BOUND = 20 * _SMALLEST_STEP  # so that a bounded step is not taken for a vanishing one
_MOST_STEPS_IN_LAYER = 5000  # enough for a decay at the finest tolerance
_FAST = 1e6  # its own sizes in the time so far: a variable that fast has a part in a singularity
_NEXT_TO = 1.01  # a factor that passes a pole which has stopped the steps, and little else
_FARTHEST_CHECK = 2000.0  # a factor; an exponential that has stopped the steps overflows well within it
_ROUNDINGS = 1e-14  # well within the thickness of a switch
_STIFF_ABOVE = 4.0  # step × largest eigenvalue; the explicit method is stable up to about 6
_MILD_BELOW = 1.0
_VOTES_TO_SWITCH = 15


@subroutine
def start(s: Stepper, t: float, u: Floats) -> int:
    """Begin at (t, u), and return RUNNING, or LEFT_DOMAIN where the flow is not defined."""
    s.t = s.t_before = s.started = t
    for i in range(s.size):
        s.u[i] = s.u_before[i] = u[i]
    s.steps = s.votes = 0
    s.stiff, s.room = False, 0.0
    if s.switches:
        call_on(s.begin, s, 0.0)
    call(s.flow, t, s.u, s.parameters, s.rate)
    speed = 1e-2
    for i in range(s.size):
        if not math.isfinite(s.rate[i]):
            return LEFT_DOMAIN
        speed = max(speed, abs(s.rate[i]) / error_scale(s, i))
    s.h = max(1e-3 / speed, _LEAST_FIRST_STEP * abs(t))
    return RUNNING


@subroutine
def error_scale(s: Stepper, i: int) -> float:
    """The size against which errors in u[i] are measured."""
    return s.absolute[i] + s.relative[i] * abs(s.u[i])


@subroutine
def _outward_rate(s: Stepper, flow: int, i: int, direction: float, factor: float) -> float:
    """How fast variable i would move away from 0 if it were so many times as large."""
    for j in range(s.size):
        s.scratch[j] = s.u[j]
    s.scratch[i] = s.u[i] + math.log(factor) if s.logged[i] else factor * s.u[i]
    call(flow, s.t, s.scratch, s.parameters, s.trial)
    return direction * (s.trial[i] if s.logged[i] or s.u[i] > 0.0 else -s.trial[i])


@subroutine
def _runs_away(s: Stepper, i: int, direction: float, factor: float) -> bool:
    """Whether u[i] is moving outwards, and would move faster still if it were further out."""
    here = _outward_rate(s, s.flow, i, direction, 1.0)
    return 0.0 < here <= _outward_rate(s, s.flow, i, direction, factor)


@subroutine
def _singularity(s: Stepper, direction: float) -> int:
    """Why the steps have shrunk to nothing. A population that hits 0 in finite time is gone for good."""
    fastest = 0.0
    for i in range(s.size):
        fastest = max(fastest, abs(s.rate[i]) / error_scale(s, i))
    falling = -1
    for i in range(s.size):
        speed = abs(s.rate[i]) / error_scale(s, i)
        if speed * abs(s.t) > _FAST and speed > 1e-6 * fastest:
            if _runs_away(s, i, direction, 2.0):
                return BLOW_UP
            if s.logged[i] and direction * s.rate[i] < 0.0:
                falling = i
    if falling < 0:
        return LEFT_DOMAIN
    steps, s.u[falling] = s.steps, ABSENT
    code = start(s, s.t, s.u)
    s.steps = steps
    return code


@subroutine
def _choose_method(s: Stepper) -> None:
    wants_other = s.stiffness < _MILD_BELOW if s.stiff else s.stiffness > _STIFF_ABOVE
    s.votes = s.votes + 2 if wants_other else max(s.votes - 1, 0)
    if s.votes >= 2 * _VOTES_TO_SWITCH:
        s.stiff, s.votes = not s.stiff, 0


@subroutine
def _rough_log2(x: float) -> float:
    """A double's bits are nearly its logarithm, and come far quicker. NaN counts as huge."""
    return np.float64(abs(x)).view(np.int64) * 2.0**-52 - 1023.0


@subroutine
def _rough_exp2(x: float) -> float:
    return float(np.int64((x + 1023.0) * 2.0**52).view(np.float64))


@subroutine
def _accept(s: Stepper, t: float) -> bool:
    """Move to `trial`, and say whether it is still of a finite size."""
    s.t_before, s.t, s.dense_ready, s.used = s.t, t, False, 1.0
    bounded = True
    for i in range(s.size):
        s.u_before[i], s.u[i], s.rate[i] = s.u[i], s.trial[i], s.stages[12, i]
        bounded &= s.u[i] < _LOG_HUGE if s.logged[i] else abs(s.u[i]) < HUGE
    return bounded


@subroutine
def _meets_layer(s: Stepper, direction: float) -> bool:
    """Whether the steps may have vanished in a transient that is over within the clock's last digits.

    A jump at a late time may set one off. So may growth that is checked further out, as in an ignition.
    """
    if s.switches and abs(s.t - s.switched) <= _LEAST_FIRST_STEP * abs(s.t):
        return True
    for i in range(s.variables):
        if abs(s.rate[i] * s.t) > _FAST * error_scale(s, i) and _runs_away(s, i, direction, _NEXT_TO):
            factor = 2.0
            while factor < _FARTHEST_CHECK:
                if _outward_rate(s, s.typed_flow, i, direction, factor) <= 0.0:
                    return True
                factor *= 2.0
    return False


@subroutine
def _is_long(s: Stepper) -> bool:
    """Whether the step to `trial` moves the state by more than some roundings."""
    moved = False
    for i in range(s.variables):
        moved |= abs(s.trial[i] - s.u[i]) > _ROUNDINGS * (s.absolute[i] + abs(s.u[i]))
    return moved


@subroutine
def _pass_layer(s: Stepper, direction: float) -> bool:
    """Whether the steps grow back if the clock stands still. A switch on the way is found by halving."""
    for _ in range(_MOST_STEPS_IN_LAYER):
        s.work += s.stiff_share
        square_error = attempt_stiff(s, direction * s.h)
        if square_error <= 1.0:
            crosses = not modes_hold_at(s, s.trial)
            if crosses and _is_long(s):
                s.h *= 0.5
                continue
            if not _accept(s, s.t):
                return False
            if s.switches:
                s.at_switch = crosses
                call_on(s.before_step, s, direction)
        room = _STIFF_SAFETY - _rough_log2(square_error) / (2 * STIFF_ORDER)
        s.h *= _rough_exp2(max(min(room, _MOST_DOUBLINGS), -_MOST_DOUBLINGS))
        if s.h > _LEAST_BOUND * abs(s.t) + 1e-280:
            s.stiff, s.votes = True, 0
            return True
    return False


@subroutine
def _longest_step(s: Stepper, direction: float) -> float:
    """That the stimuli allow. It has a floor, so that the orbit passes a point such as that of sin(t)/t."""
    n = s.variables
    for i in range(n):
        s.scratch[i], s.scratch[n + i] = s.u[i], direction * s.rate[i]
    s.scratch[2 * n] = direction
    call(s.step_bound, s.t, s.scratch, s.parameters, s.trial)
    longest = s.trial[0]
    for corner in range(1 << s.surfaces if s.sliding else 0):
        call(s.step_bound, s.t, s.scratch, s.corners[corner], s.trial)
        longest = min(longest, s.trial[0])
    return min(max(longest, _LEAST_BOUND * max(abs(s.t), abs(s.started), s.h)), s.max_step_size)


@subroutine
def modes_hold_at(s: Stepper, u: Floats) -> bool:
    """Whether `s.flow` is the system's flow at this point too."""
    if not s.switches:
        return True
    for i in range(s.size):
        s.probe[i] = u[i]
    return call_on(s.modes_hold, s, 0.0) != 0.0


def _stepping(guarded: bool) -> Callable[[Stepper, float], int]:
    """`advance`, with or without the care for switches and stimuli, which would slow other systems."""

    def step(s: Stepper, until: float) -> int:
        direction = 1.0 if until > s.t else -1.0
        most = _MOST_DOUBLINGS
        s.t_before = s.t
        if s.t == until:
            return FINISHED
        if s.steps:
            _choose_method(s)
        longest = s.max_step_size
        if guarded:
            if s.switches:
                call_on(s.before_step, s, direction)
            if s.step_bound:
                longest = _longest_step(s, direction)
        while s.steps < s.max_steps:
            if s.h <= _SMALLEST_STEP * abs(s.t) + 1e-290:
                passed = _meets_layer(s, direction) and _pass_layer(s, direction)
                code = RUNNING if passed else _singularity(s, direction)
                if code != RUNNING:
                    return code
            s.steps += 1
            s.work += s.stiff_share if s.stiff else 1.0
            size = min(s.h, longest)
            if guarded:  # a late clock must move just as far as the state does
                size = abs(s.t + direction * size - s.t)
            last = size >= abs(until - s.t)
            h = until - s.t if last else direction * size
            if s.stiff:
                square_error = attempt_stiff(s, h)
                room = doublings = _STIFF_SAFETY - _rough_log2(square_error) / (2 * STIFF_ORDER)
            else:
                square_error = call_on(s.attempt_explicit, s, h)
                room = _EXPLICIT_SAFETY - _rough_log2(square_error) / (2 * EXPLICIT_ORDER)
                doublings = _GAIN * room - _DAMPING * s.room
            if square_error <= 1.0:
                if not last:
                    s.h, s.room = size * _rough_exp2(min(doublings, most)), min(room, _MOST_DOUBLINGS)
                bounded = _accept(s, until if last else s.t + h)
                verdict = call_on(s.after_step, s, 0.0) if guarded and s.switches else KEPT
                if verdict == TAKEN_BACK:
                    continue
                if verdict == CUT:
                    return FINISHED if s.t == until else RUNNING
                return BLOW_UP if not bounded else FINISHED if last else RUNNING
            s.h = abs(h) * _rough_exp2(max(room, -_MOST_DOUBLINGS))
            most = 0.0
        return OUT_OF_BUDGET

    step.__qualname__ = "guarded_step" if guarded else "plain_step"  # machine code knows it by its name
    return subroutine(step)


_plain_step, _guarded_step = _stepping(False), _stepping(True)


def advance_guarded(s: Stepper, until: float) -> float:
    return _guarded_step(s, until)


@subroutine
def advance(s: Stepper, until: float) -> int:
    """Take one step towards `until`, in either direction, or as much of it as comes before a switch.

    If none can be taken, t_before equals t.
    """
    return int(call_on(s.advance_guarded, s, until)) if s.advance_guarded else _plain_step(s, until)


@subroutine
def prepare_dense(s: Stepper) -> None:
    if not s.dense_ready:
        if s.stiff:
            prepare_stiff_dense(s)
        else:
            call_on(s.prepare_explicit_dense, s, s.t - s.t_before)
        s.dense_ready = True


@subroutine
def dense_value(s: Stepper, fraction: float, i: int) -> float:
    """One coordinate of `interpolate`, after `prepare_dense`."""
    a = fraction * s.used
    b, d = 1.0 - a, s.dense
    high = d[3, i] + a * (d[4, i] + b * (d[5, i] + a * d[6, i]))
    return s.u_before[i] + a * (d[0, i] + b * (d[1, i] + a * (d[2, i] + b * high)))


@subroutine
def interpolate(s: Stepper, fraction: float, out: Floats) -> None:
    """The working coordinates at a fraction, from 0 to 1, of the way through the last step."""
    prepare_dense(s)
    for i in range(s.size):
        out[i] = dense_value(s, fraction, i)
