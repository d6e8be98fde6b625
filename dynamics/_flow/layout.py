"""All that an integration remembers, as one record that kernels and machine code pass by reference."""

import numpy as np

from dynamics._model import MAX_PARAMETERS, MAX_VARIABLES

MAX_SIZE = MAX_VARIABLES * (MAX_VARIABLES + 2)  # a state, a full set of tangents, and their integrals

_VECTOR = (MAX_SIZE,)
RECORD = np.dtype(
    [
        # The problem. A kernel may change `parameters`, `tolerance` and the limits before a `start`.
        ("flow", "i8"),
        ("vector_flow", "i8"),
        ("jacobian", "i8"),  # 0 for finite differences
        ("attempt_explicit", "i8"),
        ("prepare_explicit_dense", "i8"),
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
        ("room", "f8"),  # how many times the last step could have been doubled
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


def offset_of(field: str) -> int:
    """In bytes."""
    return RECORD.fields[field][1]  # type: ignore[index]
