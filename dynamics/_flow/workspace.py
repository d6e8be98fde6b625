"""All that an integration remembers, as one record that kernels pass by reference."""

from typing import Any

import numpy as np

from dynamics._arrays import Floats
from dynamics._model import MAX_PARAMETERS, MAX_VARIABLES
from dynamics._symbolic.native import Native
from dynamics._system import Problem

MAX_SIZE = MAX_VARIABLES * (MAX_VARIABLES + 2)  # a state, a full set of tangents, and their integrals
RELATIVE_DOWN_TO = 1e-3  # of a variable's scale; nearer to 0 than this, its error is absolute
DEFAULT_MAX_STEPS = 2_000_000

_VECTOR = (MAX_SIZE,)
_RECORD = np.dtype(
    [
        # The problem. A kernel may change `parameters`, `tolerance` and the limits before a `start`.
        ("flow", "i8"),
        ("jacobian", "i8"),  # 0 for finite differences
        ("size", "i8"),
        ("tolerance", "f8"),
        ("max_steps", "i8"),  # attempts since `start`
        ("max_step_size", "f8"),
        ("parameters", "f8", (MAX_PARAMETERS,)),
        # An error in u[i] is measured against tolerance * (absolute[i] + relative[i] * |u[i]|).
        ("absolute", "f8", _VECTOR),
        ("relative", "f8", _VECTOR),
        ("logged", "u1", _VECTOR),
        # The last step, from (t_before, u_before) to (t, u). `rate` is u' at its end.
        ("t", "f8"),
        ("u", "f8", _VECTOR),
        ("rate", "f8", _VECTOR),
        ("t_before", "f8"),
        ("u_before", "f8", _VECTOR),
        ("steps", "i8"),
        # The methods' own.
        ("h", "f8"),
        ("stiff", "?"),
        ("dense_ready", "?"),
        ("votes", "i8"),
        ("stiffness", "f8"),
        ("trial", "f8", _VECTOR),
        ("scratch", "f8", _VECTOR),
        ("stages", "f8", (16, MAX_SIZE)),
        ("dense", "f8", (7, MAX_SIZE)),
        ("pivots", "i8", _VECTOR),
        ("slopes", "f8", (MAX_SIZE * (MAX_SIZE + 1),)),
        ("matrix", "f8", (MAX_SIZE, MAX_SIZE)),
    ],
    align=True,
)

Stepper = Any  # a record of the type above


def new_stepper(
    problem: Problem, tolerance: float, extended: Native | None = None, scales: Floats | None = None
) -> Stepper:
    """A stepper for the problem's flow in working coordinates. Keep the problem alive while it is used.

    `extended` replaces the flow by one with further equations of order 1, such as tangents, after its own.
    `scales` are the variables' typical sizes, by default the widths of the window.
    """
    system, n = problem.system, problem.system.size
    stepper = np.empty(1, _RECORD)[0]
    stepper["flow"] = (extended or system.flow).address
    stepper["jacobian"] = 0 if extended else system.flow_jacobian.address
    stepper["size"] = extended.size if extended else n
    stepper["tolerance"] = tolerance
    stepper["max_steps"] = DEFAULT_MAX_STEPS
    stepper["max_step_size"] = np.inf
    stepper["parameters"][: len(problem.parameters)] = problem.parameters
    if scales is None:
        scales = problem.window[:, 1] - problem.window[:, 0]
    stepper["absolute"], stepper["relative"], stepper["logged"] = 1.0, 1.0, False
    # An absolute error in a logarithm is a relative error in the population.
    stepper["absolute"][:n] = np.where(system.is_population, 1.0, RELATIVE_DOWN_TO * scales)
    stepper["relative"][:n] = np.where(system.is_population, 1e-3, 1.0)
    stepper["logged"][:n] = system.is_population
    return stepper
