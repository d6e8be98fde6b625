"""Dividing an expression by a variable at whose zero it vanishes, with no 0/0 and no cancellation.

This turns a population's rate into its growth rate per head, which stays right when the population
is far below the smallest double. Each node e is split as e = e(0) + x*slope, by rules like the chain rule.
"""

from collections.abc import Sequence

from dynamics._symbolic.derivatives import derivative
from dynamics._symbolic.expression import ONE, ZERO, Node, apply, in_order, raw, select, with_args

_THROUGH_ORIGIN = ("asin", "asinh", "atan", "atanh", "erf", "expm1", "log1p", "sin", "sinh", "tan", "tanh")
_ZERO_ONLY_WITH_ARGUMENT = ("mul", "div", "pow", "exp", "erfc", "sech")
_TINY = 1e-150
_CANCELLING = 1e-8  # below this, a derivative is more accurate than a difference quotient


def _ratio(function: str, a: Node) -> Node:
    return raw("ratio", (a,), (function, 0))


def _at_zero(node: Node, args: Sequence[Node]) -> Node:
    if node.op == "pow" and args[0] is ZERO and args[1].op not in ("number", "neg"):
        return ZERO  # a Hill exponent is positive
    value = with_args(node, args)
    underflowed = value is ZERO and node.op in _ZERO_ONLY_WITH_ARGUMENT and ZERO not in args
    return raw(node.op, tuple(args)) if underflowed else value


def _slope(node: Node, x: Node, origin: dict[Node, Node], slope: dict[Node, Node]) -> Node | None:
    """(node - node(0))/x, given the same for its arguments. None where no rule holds on both sides of 0."""
    a, b = node.args[0], node.args[-1]
    vanishes = origin[node] is ZERO
    match node.op:
        case "add" | "sub" | "neg":
            return apply(node.op, *(slope[arg] for arg in node.args))
        case "mul":
            a, b = (b, a) if origin[b] is ZERO else (a, b)
            return slope[a] * b + origin[a] * slope[b]
        case "div":
            return (slope[a] - origin[node] * slope[b]) / b
        case "pow" if vanishes:
            return slope[a] * a ** (b - 1)
        case "pow" if b.value == 2:
            return slope[a] * (a + origin[a])
        case "sqrt" if vanishes:
            return slope[a] / node
        case "cbrt" if vanishes:
            return slope[a] / node**2
        case "erfc" if origin[a] is ZERO:
            return -_ratio("erf", a) * slope[a]
        # The half-angle formulas give the difference of these three from 1.
        case "cos" if origin[a] is ZERO:
            return -apply("sin", a / 2) * _ratio("sin", a / 2) * slope[a]
        case "cosh" if origin[a] is ZERO:
            return apply("sinh", a / 2) * _ratio("sinh", a / 2) * slope[a]
        case "sech" if origin[a] is ZERO:
            return -apply("tanh", a / 2) * _ratio("tanh", a) * slope[a]
        case "exp":
            return origin[node] * _ratio("expm1", x * slope[a]) * slope[a]
        case "select" if origin[node.args[1]] is origin[b]:
            return select(a, slope[node.args[1]], slope[b])
        case function if function in _THROUGH_ORIGIN and origin[a] is ZERO:
            return _ratio(function, a) * slope[a]
    return None


def _slope_from_above(node: Node, x: Node, origin: dict[Node, Node], slope: dict[Node, Node]) -> Node:
    if node.op in ("abs", "hypot", "min", "max") and all(origin[arg] is ZERO for arg in node.args):
        return apply(node.op, *(slope[arg] for arg in node.args))
    near = apply("less", apply("abs", x), _TINY if origin[node] is ZERO else _CANCELLING)
    return select(near, derivative(node, x), (node - origin[node]) / x)


def _has_pole(node: Node, origin: dict[Node, Node]) -> bool:
    """As 1/x has, whose product with x only looks as if it vanished."""
    if node.op == "pow" and origin[node.args[0]] is ZERO:
        return node.args[1].op == "neg" or (node.args[1].op == "number" and node.args[1].value < 0)
    return node.op == "div" and origin[node.args[1]] is ZERO


def quotient(root: Node, x: Node, both_sides: bool = False) -> Node | None:
    """root/x for x >= 0, or None unless the form of root shows that it is 0 wherever x is.

    With `both_sides` it holds for x < 0 too and is exact, or else it is None.
    """
    origin = {x: ZERO}
    depending = []
    for node in in_order([root]):
        if node is not x:
            args = [origin[arg] for arg in node.args]
            origin[node] = _at_zero(node, args) if tuple(args) != node.args else node
            if origin[node] is not node:
                depending.append(node)
    if origin[root] is not ZERO or (both_sides and any(_has_pole(node, origin) for node in depending)):
        return None
    # A factor that does not vanish needs no slope, and some slopes are costly to form.
    needed = {root}
    for node in reversed(depending):
        if node in needed:
            needed.update(_arguments_with_slopes(node, origin))
    slope = dict.fromkeys(origin, ZERO) | {x: ONE}
    for node in depending:
        if node in needed:
            exact = _slope(node, x, origin, slope)
            if exact is None and both_sides:
                return None
            slope[node] = exact or _slope_from_above(node, x, origin, slope)
    return slope[root]


def _arguments_with_slopes(node: Node, origin: dict[Node, Node]) -> Sequence[Node]:
    vanishing = [arg for arg in node.args if origin[arg] is ZERO]
    return vanishing if node.op in ("mul", "div") and origin[node] is ZERO else node.args
