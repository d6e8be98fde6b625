"""Dormand and Prince's explicit pair of order 8 (Hairer, Nørsett and Wanner, section II.10)."""

import math

import numpy as np
from scipy.integrate import DOP853

from dynamics._flow.workspace import Stepper
from dynamics._kernel import call, subroutine

ORDER = 8

# Stages 0 to 11 make the step, 12 is the rate at its end, and 13 to 15 serve dense output.
_A = np.zeros((16, 16))
_A[:12, :12], _A[12, :12], _A[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
_C = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
_E5, _E3, _D = (np.array(table) for table in (DOP853.E5, DOP853.E3, DOP853.D))


@subroutine
def attempt_explicit(s: Stepper, h: float) -> float:
    """Step from u to `trial`, and return the error as a multiple of what is allowed."""
    n, k = s.size, s.stages
    for i in range(n):
        k[0, i] = s.rate[i]
    for stage in range(1, 13):
        point = s.trial if stage == 12 else s.scratch
        for i in range(n):
            slope = 0.0
            for j in range(stage):
                slope += _A[stage, j] * k[j, i]
            point[i] = s.u[i] + h * slope
        call(s.flow, s.t + _C[stage] * h, point, s.parameters, k[stage])
    fifth = third = pull = gap = 0.0
    for i in range(n):
        weight = 1.0 / (s.absolute[i] + s.relative[i] * max(abs(s.u[i]), abs(s.trial[i])))
        e5 = e3 = 0.0
        for j in range(13):
            e5 += _E5[j] * k[j, i]
            e3 += _E3[j] * k[j, i]
        fifth += (e5 * weight) ** 2
        third += (e3 * weight) ** 2
        pull += ((k[12, i] - k[11, i]) * weight) ** 2
        gap += ((s.trial[i] - s.scratch[i]) * weight) ** 2
    # The last two stages share their time, so their difference measures the largest eigenvalue.
    s.stiffness = abs(h) * math.sqrt(pull / gap) if gap > 0.0 else 0.0
    if fifth == 0.0:
        return 0.0
    return abs(h) * fifth / (math.sqrt(n * (fifth + 0.01 * third)) * s.tolerance)


@subroutine
def prepare_explicit_dense(s: Stepper) -> None:
    n, k, h = s.size, s.stages, s.t - s.t_before
    for stage in range(13, 16):
        for i in range(n):
            slope = 0.0
            for j in range(stage):
                slope += _A[stage, j] * k[j, i]
            s.scratch[i] = s.u_before[i] + h * slope
        call(s.flow, s.t_before + _C[stage] * h, s.scratch, s.parameters, k[stage])
    for i in range(n):
        change = s.u[i] - s.u_before[i]
        s.dense[0, i] = change
        s.dense[1, i] = h * k[0, i] - change
        s.dense[2, i] = 2.0 * change - h * (k[0, i] + k[12, i])
        for row in range(4):
            term = 0.0
            for j in range(16):
                term += _D[row, j] * k[j, i]
            # An extra stage may fall outside the domain. The cubic above then serves alone.
            s.dense[3 + row, i] = h * term if math.isfinite(term) else 0.0
