"""A model made ready to compute with."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache, wraps
from itertools import compress
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats, Integers
from dynamics._errors import unknown_name
from dynamics._model import Model
from dynamics._symbolic import (
    TIME,
    Flow,
    Native,
    Node,
    apply,
    in_order,
    jacobian,
    quotient,
    select,
    substitute,
    symbol,
    symbols_in,
)
from dynamics._work import step_cost

CACHED_SYSTEMS = 96
_PERIODIC = ("sin", "cos", "tan", "floor")

# The logarithm of a variable that is exactly 0, which is then called *absent*.
# It is finite so that differences of it are not NaN.
ABSENT = -1e300

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def present_in(working: Floats) -> Integers:
    """The indices of all variables but the absent ones.

    A *face* is the part of the state space in which certain logged variables are absent. It is invariant.
    """
    return np.flatnonzero(working > ABSENT / 2).astype(np.int64)


def per_system(
    build: Callable[Concatenate[System, Arguments], Result],
) -> Callable[Concatenate[System, Arguments], Result]:
    """Keep what `build` derives from a system for as long as the system lives.

    Further arguments are positional, and take few values: an index, say, never a parameter's value.
    """

    @wraps(build)
    def cached(system: System, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        key = (build, *args)
        if key not in system.derived:
            # setdefault lets racing threads agree on one value, so no code is freed under a kernel.
            system.derived.setdefault(key, build(system, *args, **kwargs))
        return system.derived[key]

    return cached


def _is_discontinuous(node: Node) -> bool:
    """Whether the operation can make a rate jump. A quotient can, as v/abs(v) does."""
    divides_a_size = node.op == "div" and any(
        arg.op == "abs" and arg.args[0] in in_order([other]) for arg, other in (node.args, node.args[::-1])
    )
    return divides_a_size or node.op in ("less", "floor", "atan2")


class Law(NamedTuple):
    """The sum of the variables times these factors is conserved. The pivot's is 1, and 0 in other laws."""

    pivot: int
    total: float
    factors: tuple[float, ...]


class System:
    """A model's equations in two sets of coordinates, each compiled when it is first needed.

    The *state* x holds the variables as typed. One that stays 0 once it is 0 is *logged*: it never changes
    its sign, and the *working coordinates* u hold the logarithm of its size. They hold the other variables
    unchanged. So they cover one orthant, that of `signs`, and `in_orthant` gives the system for another.
    A logged variable whose declared range starts at 0 is a *population*, which has no negative side.

    | nodes | in the symbols | |
    |---|---|---|
    | `rate_nodes` | `state_symbols` | x' |
    | `growth_nodes` | `state_symbols` | u': x'/x for a logged variable, which is right at x = 0 too |
    | `flow_nodes` | `working_symbols` | u', which is 0 for an absent variable |
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = tuple(variable.name for variable in model.variables)
        self.parameter_names = tuple(parameter.name for parameter in model.parameters)
        self.size = len(self.names)
        self.state_symbols = [symbol(name) for name in self.names]
        self.parameter_symbols = [symbol(name) for name in self.parameter_names]
        self.working_symbols = [symbol(f"@u{i}") for i in range(self.size)]
        self.rate_nodes = [variable.rate for variable in model.variables]
        self.autonomous = TIME not in symbols_in(self.rate_nodes)
        self.has_periodic_terms = any(node.op in _PERIODIC for node in in_order(self.rate_nodes))
        self.may_jump = any(map(_is_discontinuous, in_order(self.rate_nodes)))
        self.declared = np.array([variable.range is not None for variable in model.variables])
        from_zero = [variable.range is not None and variable.range[0] == 0 for variable in model.variables]
        triples = zip(self.rate_nodes, self.state_symbols, from_zero, strict=True)
        per_head = [quotient(rate, x, both_sides=not one_sided) for rate, x, one_sided in triples]
        self.logged = np.array([growth is not None for growth in per_head])
        self.is_population = self.logged & from_zero
        self.populations = list(compress(self.names, self.is_population))
        self.growth_nodes = [growth or rate for growth, rate in zip(per_head, self.rate_nodes, strict=True)]
        self.signs = np.ones(self.size)
        # None stands for this system. With a reference to itself, it would keep its code until a collection.
        self._positive: System | None = None
        self.forced: System | None = None  # if this one leaves out a forcing of amplitude 0
        self.laws: tuple[Law, ...] = ()  # if this system's flow has been made to attract to their level
        self._two_sided = np.flatnonzero(self.logged & ~self.is_population).tolist()
        self.derived: dict[Hashable, Any] = {}

    @property
    def positive(self) -> System:
        """The system of the orthant in which every sign is 1."""
        return self._positive or self

    @property
    def as_typed(self) -> System:
        return self.forced or self.positive

    def in_orthant(self, state: ArrayLike) -> System:
        values = np.asarray(state)
        negative = tuple(i for i in self._two_sided if values[i] < 0)
        return _reflected(self.positive, negative) if negative else self.positive

    def in_working(self, nodes: Sequence[Node]) -> list[Node]:
        """Expressions in the state, written in the working coordinates."""
        triples = zip(self.working_symbols, self.logged, self.signs, strict=True)
        values = [sign * apply("exp", u) if logged else u for u, logged, sign in triples]
        return substitute(nodes, dict(zip(self.state_symbols, values, strict=True)), simplify=False)

    def as_flow(self, growths: Sequence[Node]) -> list[Node]:
        """What `flow_nodes` is to `growth_nodes`."""
        triples = zip(self.working_symbols, self.logged, self.in_working(growths), strict=True)
        return [
            select(apply("less", u, ABSENT / 2), 0, rate) if logged else rate for u, logged, rate in triples
        ]

    @property
    @per_system
    def flow_nodes(self) -> list[Node]:
        return self.as_flow(self.growth_nodes)

    @property
    @per_system
    def rates(self) -> Native:
        """x' at x: n outputs."""
        return Native(self.rate_nodes, self.state_symbols, self.parameter_symbols)

    @property
    @per_system
    def jacobian(self) -> Native:
        """∂x'/∂x at x: n × n outputs."""
        nodes = jacobian(self.rate_nodes, self.state_symbols)
        return Native(nodes, self.state_symbols, self.parameter_symbols)

    @property
    @per_system
    def flow(self) -> Flow:
        """u' at u: n outputs."""
        return Flow(self.flow_nodes, self.working_symbols, self.parameter_symbols)

    @property
    @per_system
    def flow_jacobian(self) -> Native:
        """∂u'/∂(u, t) at u: n × (n + 1) outputs."""
        nodes = jacobian(self.flow_nodes, [*self.working_symbols, TIME])
        return Native(nodes, self.working_symbols, self.parameter_symbols)

    @property
    def step_cost(self) -> float:
        return step_cost(self.size, self.flow.operations)

    def parameter_index(self, name: str) -> int:
        if name not in self.parameter_names:
            raise unknown_name("parameter", name, self.parameter_names)
        return self.parameter_names.index(name)

    def to_working(self, states: ArrayLike) -> Floats:
        """Shape (..., n). A logged variable that is 0, or outside this orthant, is absent."""
        x = np.array(states, float) * self.signs
        return np.log(x, out=np.where(self.logged, ABSENT, x), where=self.logged & (x > 0))

    def to_states(self, working: ArrayLike) -> Floats:
        """Shape (..., n)."""
        u = np.array(working, float)
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(u, out=u, where=self.logged) * self.signs + 0.0

    def log10(self, working: Floats, index: int) -> Floats:
        """Powers of ten of one variable, from its working coordinate. NaN where it is not positive."""
        if self.logged[index]:
            return np.where((working > ABSENT / 2) & (self.signs[index] > 0), working / math.log(10), np.nan)
        return np.log10(working, out=np.full(working.shape, np.nan), where=working > 0)

    def with_rates(self, rates: Sequence[Node]) -> System:
        """The same model with other right-hand sides."""
        variables = tuple(
            replace(one, rate=rate) for one, rate in zip(self.model.variables, rates, strict=True)
        )
        return System(replace(self.model, variables=variables))


@per_system
def _reflected(system: System, negative: tuple[int, ...]) -> System:
    other = copy(system)
    other.signs, other.derived, other._positive = np.ones(system.size), {}, system
    other.signs[list(negative)] = -1.0
    return other


@lru_cache(CACHED_SYSTEMS)
def system_of(model: Model) -> System:
    return System(model)
