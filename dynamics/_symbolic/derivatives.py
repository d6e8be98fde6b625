"""Exact derivatives, by the chain rule applied forwards through the graph."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations

from dynamics._symbolic.expression import LOG_OF_BASE, ONE, ZERO, Node, apply, in_order, raw, select

# Added under the root of a radius such as sqrt(x² + y²), so that x*r has its true derivative at the origin
# and not 0/0. It changes no digit of a radius above 1e-140.
_TINY = 1e-300


def _is_sum_of_squares(a: Node) -> bool:
    """Each square may have a factor."""

    def is_square(node: Node) -> bool:
        if node.op in ("mul", "div"):
            return node.args[0] is node.args[1] or any(map(is_square, node.args[: 1 + (node.op == "mul")]))
        return node.args[1].value == 2 if node.op == "pow" else _is_sum_of_squares(node)

    return a.op == "add" and all(map(is_square, a.args))


def _one_minus_square(a: Node) -> Node:
    return (1 - a) * (1 + a)  # which keeps its digits beside ±1


def _gaussian(a: Node) -> Node:
    return 2 / math.sqrt(math.pi) * apply("exp", -(a**2))


# The derivative of f(a) with respect to a, given a and f(a), in forms that neither cancel nor overflow.
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "abs": lambda a, _: select(apply("less", a, 0), -1, 1),
    "acos": lambda a, _: -1 / apply("sqrt", _one_minus_square(a)),
    "acosh": lambda a, _: 1 / (apply("sqrt", a - 1) * apply("sqrt", a + 1)),
    "asin": lambda a, _: 1 / apply("sqrt", _one_minus_square(a)),
    "asinh": lambda a, _: 1 / apply("hypot", 1, a),
    "atan": lambda a, _: 1 / (1 + a**2),
    "atanh": lambda a, _: 1 / _one_minus_square(a),
    "cbrt": lambda _, f: 1 / (3 * f**2),
    "cos": lambda a, _: -apply("sin", a),
    "cosh": lambda a, _: apply("sinh", a),
    "erf": lambda a, _: _gaussian(a),
    "erfc": lambda a, _: -_gaussian(a),
    "exp": lambda _, f: f,
    "expm1": lambda a, _: apply("exp", a),
    "floor": lambda _, __: ZERO,
    "log": lambda a, _: 1 / a,
    "log10": lambda a, _: 1 / LOG_OF_BASE["log10"] / a,
    "log1p": lambda a, _: 1 / (1 + a),
    "log2": lambda a, _: 1 / LOG_OF_BASE["log2"] / a,
    "neg": lambda _, __: -ONE,
    "ratio": lambda a, f: raw("ratio", (a,), (f.value[0], f.value[1] + 1)),
    "sech": lambda a, f: -f * apply("tanh", a),
    "sin": lambda a, _: apply("cos", a),
    "sinh": lambda a, _: apply("cosh", a),
    "sqrt": lambda a, f: 0.5 / (apply("sqrt", a + _TINY) if _is_sum_of_squares(a) else f),
    "tan": lambda _, f: 1 + f**2,
    "tanh": lambda a, _: apply("sech", a) ** 2,
}


def _of_power(node: Node, da: Node, db: Node) -> Node:
    a, b = node.args
    # The guards keep 0 * infinity out of the derivatives of x^n at x = 0.
    base = a + _TINY if _is_sum_of_squares(a) and not float(b.value or 0).is_integer() else a
    return select(b, b * base ** (b - 1), 0) * da + select(a, node * apply("log", a), 0) * db


def _relative_change(b: Node, change: Mapping[Node, Node]) -> Node | None:
    """db/b for the denominator of a sigmoid or a bell, in a form that is finite where b overflows."""
    if b.op == "cosh":
        return apply("tanh", *b.args) * change[b.args[0]]
    for constant, term in permutations(b.args) if b.op == "add" else ():
        # The exponential of a bare symbol is a population, which is not worth a second exponential.
        if constant.op == "number" and constant.value > 0 and term.op == "exp" and term.args[0].args:
            return change[term.args[0]] / (1 + apply("exp", math.log(constant.value) - term.args[0]))
    return None


def _chain(node: Node, change: Mapping[Node, Node]) -> Node:
    changes = [change[arg] for arg in node.args]
    if node.op in _SLOPES:
        return _SLOPES[node.op](node.args[0], node) * changes[0]
    if node.op == "select":
        return select(node.args[0], changes[1], changes[2])
    (a, b), (da, db) = node.args, changes
    match node.op:
        case "add" | "sub":
            return apply(node.op, da, db)
        case "mul":
            return da * b + a * db
        case "div":
            relative = _relative_change(b, change)
            return (da - node * db) / b if relative is None else da / b - node * relative
        case "pow":
            return _of_power(node, da, db)
        case "min":
            return select(apply("less", a, b), da, db)
        case "max":
            return select(apply("less", b, a), da, db)
        case "atan2":
            radius = apply("hypot", a, b)
            return (b / radius * da - a / radius * db) / radius
        case "hypot":
            radius = select(node, node, 1)  # so that x*hypot(x, y) has its derivative at the origin
            return a / radius * da + b / radius * db
    return ZERO  # a comparison


def along(roots: Sequence[Node], direction: Mapping[Node, Node]) -> list[Node]:
    """The rate of change of each root when each symbol in `direction` changes at the given rate.

    Applied again and again with further symbols as the rates, this gives the multilinear forms.
    """
    change = dict(direction)
    for node in in_order(roots):
        if node not in change:
            change[node] = ZERO if all(change[arg] is ZERO for arg in node.args) else _chain(node, change)
    return [change[root] for root in roots]


def derivative(root: Node, variable: Node) -> Node:
    return along([root], {variable: ONE})[0]


def jacobian(roots: Sequence[Node], variables: Sequence[Node]) -> list[Node]:
    """The len(roots) × len(variables) matrix of derivatives, row after row."""
    columns = [along(roots, {variable: ONE}) for variable in variables]
    return [column[i] for i in range(len(roots)) for column in columns]
