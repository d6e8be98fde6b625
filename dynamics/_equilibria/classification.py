"""The kind and the stability of an equilibrium, from its eigenvalues and, where they fail, higher terms."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Complexes, Flags, Floats
from dynamics._equilibria.higher_terms import HigherTerms, rate_bounds, stability_from_signs
from dynamics._equilibria.result import Equilibrium, Kind
from dynamics._equilibria.tape import Enclosure
from dynamics._problem import Problem
from dynamics._stability import Stability
from dynamics._symbolic import Node, apply, in_order, jacobian, with_args
from dynamics._system import System, per_system
from dynamics._work import CALL, Budget, charge, matrix_cost

_STATE_ERROR = 1e-13  # relative
_BESIDE_ZERO = 1e-100
_ENTRY_ERROR = 1e-14  # relative; it stands for the eigensolver's rounding too
_SAFETY = 4.0
_SERIES_WORK = 62_500  # at an effort of 1
_KINK = 1e-6  # a slope that varies by this fraction within rounding error jumps
_UNBOUNDED = 1e10  # times an entry: the doubt at the tip of a cone, where it would be 0/0
_JUMP = 1e-9  # of the change in a rate across the window


@per_system
def _jacobian_bounds(system: System) -> Enclosure:
    """With `hypot` written as a root, whose derivative is bounded round the origin too."""
    new: dict[Node, Node] = {}
    for node in in_order(system.rate_nodes):
        args = [new[arg] for arg in node.args]
        new[node] = (
            apply("sqrt", args[0] ** 2 + args[1] ** 2) if node.op == "hypot" else with_args(node, args)
        )
    nodes = jacobian([new[rate] for rate in system.rate_nodes], system.state_symbols)
    return Enclosure(nodes, system.state_symbols, system.parameter_symbols)


@cache
def _disturbances(n: int) -> Floats:
    """Shape (3, 1, n, n): none, then two patterns with no structure that a matrix could share."""
    patterns = np.random.default_rng(0).uniform(0.5, 1.0, (3, 1, n, n))
    patterns[0] = 0
    patterns[2] *= np.where(np.tri(n, k=-1), -1, 1)
    return patterns


def _surroundings(problem: Problem, states: Floats) -> Floats:
    """Boxes of shape (k, n, 2) that allow for the rounding of the states, on a population's positive side."""
    reach = np.where(
        states, _STATE_ERROR * np.abs(states), np.minimum(_BESIDE_ZERO, _STATE_ERROR * problem.widths)
    )
    boxes = np.empty((*states.shape, 2))
    boxes[..., 0], boxes[..., 1] = states - reach, states + reach
    boxes[problem.system.is_population & (states == 0)] = 0
    return boxes


def _jumps(problem: Problem, states: Floats, partials: Floats) -> Flags:
    """Whether a rate jumps at each state, as sign(x) does at 0. Its derivative knows nothing of that."""
    if not problem.system.may_jump:
        return np.zeros(len(states), bool)
    low, high, rough = rate_bounds(problem.system)(_surroundings(problem, states), problem.parameters)
    sizes = np.einsum("kij,kj->ki", partials, np.abs(states) + np.diff(problem.window)[:, 0])
    return np.logical_or.reduce(rough & (high - low > _JUMP * sizes + _BESIDE_ZERO**0.5), 1)


def _linearise(problem: Problem, states: Floats) -> tuple[Floats, Floats, Flags]:
    """The Jacobians and the doubt in their entries, of shape (k, n, n), and whether each point is smooth."""
    system, shape = problem.system, (*states.shape, states.shape[1])
    matrices = system.jacobian(states, problem.parameters)
    low, high, rough = _jacobian_bounds(system)(_surroundings(problem, states), problem.parameters)
    doubt, size = high - low, np.abs(matrices)
    smooth: Flags = np.isfinite(doubt + size) & ~(doubt > _UNBOUNDED * (1 + size))
    if rough.any() or not smooth.all():
        size = np.where(smooth, size, 0)
        matrices, doubt = np.where(np.isfinite(matrices), matrices, 0), np.where(smooth, doubt, 0)
        smooth &= ~rough | (doubt <= _KINK * size.max(axis=1, keepdims=True) + _BESIDE_ZERO**0.5)
        doubt = np.where(smooth, doubt, 0)
    matrices[size <= doubt] = 0
    smooth[_jumps(problem, states, size.reshape(shape))] = False
    return (
        matrices.reshape(shape),
        (doubt + _ENTRY_ERROR * size).reshape(shape),
        np.logical_and.reduce(smooth, 1),
    )


def _spectra(matrices: Floats, doubts: Floats) -> tuple[Complexes, Complexes, Floats]:
    """Sorted eigenvalues, eigenvectors, and how far each eigenvalue moves when the entries are disturbed.

    That measure holds at any scale, for stiff and for defective matrices alike.
    """
    values, vectors = np.linalg.eig(matrices + _disturbances(matrices.shape[1]) * doubts)
    errors = _SAFETY * np.abs(values[0, :, :, None] - values[1:, :, None, :]).min(axis=3).max(axis=0)
    values = values[0].astype(complex)
    values.real[np.abs(values.real) <= errors] = 0
    values.imag[np.abs(values.imag) <= errors] = 0
    rows, order = np.arange(len(values))[:, None], np.argsort(-values, axis=1, kind="stable")
    columns = vectors[0].transpose(0, 2, 1)[rows, order].transpose(0, 2, 1)
    return values[rows, order], columns.astype(complex), errors[rows, order]


def kind_from_eigenvalues(values: Sequence[complex]) -> Kind:
    """Of a hyperbolic point, whose eigenvalues come with the largest real part first."""
    spirals = any(value.imag for value in values)
    if len(values) == 1:
        return Kind.SINK if values[0].real < 0 else Kind.SOURCE
    if values[0].real > 0 > values[-1].real:
        return Kind.SADDLE_FOCUS if spirals else Kind.SADDLE
    if spirals:
        return Kind.FOCUS if all(value.imag for value in values) else Kind.FOCUS_NODE
    return Kind.NODE


def _hyperbolic_kind(values: Sequence[complex], errors: Floats, matrix: Floats) -> Kind:
    kind = kind_from_eigenvalues(values)
    if kind is not Kind.NODE or abs(values[0] - values[-1]) > errors[0] + errors[-1]:
        return kind
    return Kind.DEGENERATE_NODE if (matrix - np.diag(matrix.diagonal())).any() else Kind.STAR


def _saddle_index(values: Sequence[complex]) -> float | None:
    """None unless a complex pair on one side of the axis faces a leading real eigenvalue on the other."""
    for side in (1, -1):
        pairs = [abs(value.real) for value in values if value.imag and side * value.real > 0]
        facing = min((value for value in values if side * value.real < 0), key=lambda value: abs(value.real))
        if pairs and not facing.imag:
            return min(pairs) / abs(facing.real)
    return None


def classify_all(problem: Problem, states: Floats, effort: float = 1.0) -> tuple[Equilibrium, ...]:
    """Classify equilibria of shape (k, n) together, which costs little more than one."""
    if not len(states):
        return ()
    charge(6 * CALL + 3 * matrix_cost(len(states), problem.system.size))
    points, higher_terms = [], HigherTerms(problem, Budget(_SERIES_WORK * effort))
    with np.errstate(all="ignore"):
        matrices, doubts, smooth = _linearise(problem, states)
        eigenvalues, eigenvectors, errors = _spectra(matrices, doubts)
        for k, values in enumerate(eigenvalues.tolist()):
            linear_part = states[k], eigenvalues[k], eigenvectors[k]
            if not smooth[k]:
                kind, stability = Kind.NON_SMOOTH, stability_from_signs(problem, states[k])
            elif all(value.real for value in values):
                kind = _hyperbolic_kind(values, errors[k], matrices[k])
                stability = Stability.STABLE if values[0].real < 0 else Stability.UNSTABLE
            else:
                undecided = Equilibrium(*linear_part, Kind.NON_HYPERBOLIC, Stability.UNDECIDED)
                kind, stability = higher_terms.decide(undecided, matrices[k])
            index = _saddle_index(values) if kind is Kind.SADDLE_FOCUS else None
            points.append(Equilibrium(*linear_part, kind, stability, index))
    return tuple(points)


def classify(problem: Problem, state: ArrayLike) -> Equilibrium:
    """Classify a state of shape (n,), which must be an equilibrium to within rounding."""
    return classify_all(problem, np.array(state, float).reshape(1, problem.system.size))[0]
