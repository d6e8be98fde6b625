"""The longest step that cannot pass over a smooth stimulus.

Error control sees the rates only at a step's stages, and a pulse between two of them leaves no trace. But a
narrow pulse is a flat function of something that is not flat: the argument of `exp` or `tanh`, the base of a
high power, a denominator. Each such argument gets some *room* to rise and to fall in one step, and its first
two derivatives say how long that takes.
"""

import math
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from dynamics._flow.switches import locked, locked_parameters
from dynamics._symbolic import (
    ONE,
    TIME,
    ZERO,
    Native,
    Node,
    along,
    apply,
    in_order,
    number,
    select,
    symbol,
    symbols_in,
)
from dynamics._system import System, per_system

_FLAT = 37.0  # exp(-37) is lost in the rounding of 1
_OVERFLOW = 709.0
# The arguments between which each function is not flat.
_STEEP = dict.fromkeys(("tanh", "erf", "erfc", "sech"), (-_FLAT, _FLAT)) | {
    "exp": (-_FLAT, _OVERFLOW),
    "expm1": (-_FLAT, _OVERFLOW),
    "cosh": (-_OVERFLOW, _OVERFLOW),
    "sinh": (-_OVERFLOW, _OVERFLOW),
}
_PERIODIC = ("sin", "cos", "tan")
_SIGMOIDS = {"tanh", "erf", "erfc"}
_E_FOLDS = 4.0  # in one step: several stages then fall on the peak of any pulse
_RADIANS = 1.5  # under a quarter of a turn, so that no step holds both a trough and a crest
_TOWARDS_ZERO = 0.75  # of the way, so that a peak of any width is approached in a few dozen steps
_HIGH_POWER = 16.0  # the peaks of a lower power of a sine are wider than the gaps between stages
_NO_LIMIT = number(math.inf)


class _Room(NamedTuple):
    argument: Node
    rise: Node
    fall: Node
    is_denominator: bool = False


def _within_band(a: Node, low: Node | float, high: Node | float, stride: Node) -> _Room:
    """From outside a band, the argument may come up to it, or go any distance away."""
    rise = select(apply("less", high, a), _NO_LIMIT, apply("max", low - a, 0) + stride)
    fall = select(apply("less", a, low), _NO_LIMIT, apply("max", a - high, 0) + stride)
    return _Room(a, rise, fall)


def _exponential(a: Node, low: float, high: float) -> _Room:
    nearest = apply("min", apply("max", a, low), high)
    return _within_band(a, low, high, _E_FOLDS + apply("abs", nearest) / 4)


def _towards_zero(a: Node, spare: Node | float) -> _Room:
    room, negative = _TOWARDS_ZERO * apply("abs", a) + spare, apply("less", a, 0)
    return _Room(a, select(negative, room, _NO_LIMIT), select(negative, _NO_LIMIT, room))


def _high_power(base: Node, exponent: Node) -> _Room:
    power = apply("abs", exponent)
    flat = apply("exp", -_FLAT / power)  # the power of a smaller base is negligible
    stride = _E_FOLDS / power * apply("max", apply("abs", base), flat)
    stride = select(apply("less", power, _HIGH_POWER), _NO_LIMIT, stride)
    rise, fall = (select(apply("less", a, -flat), 0, apply("max", flat - a, 0)) for a in (base, -base))
    return _Room(base, stride + rise, stride + fall)


def _rooms(node: Node, varying: set[Node]) -> Iterator[_Room]:
    a, b = node.args[0], node.args[-1]
    if node.op in _STEEP:
        yield _exponential(a, *_STEEP[node.op])
    elif node.op in _PERIODIC:
        yield _Room(a, number(_RADIANS), number(_RADIANS))
    elif node.op in ("atan", "asinh"):
        yield _towards_zero(a, 1.0)
    elif node.op == "div":
        yield _towards_zero(b, 0.0)._replace(is_denominator=True)
    elif node.op == "pow" and b in varying:
        yield _exponential(b * apply("log", a), *_STEEP["exp"])
    elif node.op == "pow":
        if b.op != "number" or abs(b.value) >= _HIGH_POWER:
            yield _high_power(a, b)
        if b.op != "number" or b.value < 0:
            yield _towards_zero(a, select(apply("less", b, 0), 0, _NO_LIMIT))._replace(is_denominator=True)


def _depending_on(symbols: set[Node], nodes: list[Node]) -> set[Node]:
    found = set(symbols)
    for node in nodes:
        if not found.isdisjoint(node.args):
            found.add(node)
    return found


def _pulses(nodes: list[Node], varying: set[Node]) -> set[Node]:
    """The functions that make a bell or a box: exp(-a²), sech(a), cosh(a)² and tanh(a) - tanh(b)."""
    found = set()
    for node in nodes:
        parts = {arg.op for arg in node.args}
        if node.op == "sech" or (
            node.op == "exp" and any(_is_power(a, varying) for a in in_order(node.args))
        ):
            found.add(node)
        elif (node.op == "pow" and "cosh" in parts) or (node.op in ("add", "sub") and parts <= _SIGMOIDS):
            found.update(node.args)
    return found & varying


def _is_power(node: Node, varying: set[Node]) -> bool:
    return node.op == "pow" and node.args[0] in varying


def _when_each_counts(roots: list[Node], nodes: list[Node], varying: set[Node]) -> dict[Node, Node]:
    """For each node, one that is 0 while the modes or the parameters have it switched off."""
    counts = dict.fromkeys(roots, ONE)
    for node in reversed(nodes):
        conditions = [ONE] * len(node.args)
        if node.op == "select" and node.args[0] not in varying:
            conditions[1:] = select(node.args[0], 1, 0), select(node.args[0], 0, 1)
        elif node.op == "mul":
            conditions = [ONE if other in varying else select(other, 1, 0) for other in node.args[::-1]]
        for arg, condition in zip(node.args, conditions, strict=True):
            here = counts[node] * condition
            known = counts.setdefault(arg, here)
            counts[arg] = (
                ONE if ONE in (known, here) else here if known is here else apply("max", known, here)
            )
    return counts


def _time_to_use(room: Node, slope: Node, curvature: Node) -> Node:
    """The h at which slope·h + curvature·h²/2 fills the room, counting only the terms that add to it."""
    slope, curvature = apply("max", slope, 0), apply("max", curvature, 0)
    return 2 * room / (slope + apply("sqrt", slope**2 + 2 * curvature * room))


@per_system
def step_bound(system: System) -> Native | None:
    """The longest step, from (u, u', t') with t' = ±1 for the direction. None if nothing limits it.

    A variable whose rate is independent of the state is a clock, and counts as t does. With no switches, what
    depends on the other variables alone is left to error control, unless it has the form of a pulse. A locked
    flow can hide more: a guard, a force that a sliding orbit does not feel, or what a switch sets off.
    """
    switches, growths = locked(system).switches, locked(system).growth_nodes
    pairs = zip(system.state_symbols, system.rate_nodes, strict=True)
    clocks = {x for x, rate in pairs if symbols_in([rate]).isdisjoint(system.state_symbols)}
    guards = [switch.guard for switch in switches]
    nodes = in_order([*growths, *guards])
    varying = _depending_on({TIME, *system.state_symbols}, nodes)
    pulses = _pulses(nodes, varying)
    if system.autonomous and not (switches or clocks or pulses):
        return None
    timed = _depending_on({TIME, *clocks}, nodes)
    watched = timed | set(in_order(guards)) | pulses
    watched |= {node for node in nodes if switches and (node.op in _PERIODIC or node.op in _STEEP)}
    counts = _when_each_counts([*growths, *guards], nodes, varying)

    speeds = [symbol(f"@speed{i}") for i in range(system.size + 1)]
    triples = zip(system.state_symbols, system.logged, speeds, strict=False)
    motion = {x: speed * (x if logged else ONE) for x, logged, speed in triples} | {TIME: speeds[-1]}
    # In a denominator, an exponential has its own room, which is far larger.
    algebraic = motion | {node: ZERO for node in nodes if node.op in _STEEP}
    # The state may speed up on its way to a pulse, so that is allowed for, and a step takes half the room.
    approached, accelerations = pulses - timed, along(growths, motion) if pulses else []
    gaining = motion | {speed: speeds[-1] * a for speed, a in zip(speeds, accelerations, strict=False)}
    times = []
    for node in nodes:
        for a, rise, fall, is_denominator in _rooms(node, varying) if node.args and node in watched else ():
            direction = algebraic if is_denominator else motion
            (slope,) = along([a], direction)
            if slope is not ZERO and (a in watched or not is_denominator):
                course, share = (gaining, 0.5) if node in approached else (direction, 1.0)
                (bend,) = along([slope], course)
                both = _time_to_use(share * rise, slope, bend), _time_to_use(share * fall, -slope, -bend)
                times += [select(counts[node], time, _NO_LIMIT) for time in both]
    if not times:
        return None
    # In this order, `min` passes over a time that is NaN.
    least = reduce(lambda least, time: apply("min", time, least), times, _NO_LIMIT)
    return Native(system.in_working([least]), [*system.working_symbols, *speeds], locked_parameters(system))
