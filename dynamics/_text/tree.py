"""The syntax tree: what was written, in the order in which it was written.

Sums and products are flat, so a tree is only as deep as its text is nested. `at` is an offset into the text.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum

from dynamics._text.limits import MAX_NESTING
from dynamics._text.mistakes import Mistake


@dataclass(frozen=True, slots=True)
class Located:
    at: int = field(default=0, compare=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Number(Located):
    value: float


@dataclass(frozen=True, slots=True)
class Name(Located):
    name: str
    bracketed: int = field(default=0, compare=False)  # as in a token


@dataclass(frozen=True, slots=True)
class Call(Located):
    name: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Chain(Located):
    """Operands with operators of one level between them. A power has just two operands."""

    operators: tuple[str, ...]
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Prefix(Located):
    """The operator is "-" or "not"."""

    operator: str
    operand: Expression


@dataclass(frozen=True, slots=True)
class Conditional(Located):
    condition: Expression
    then: Expression
    otherwise: Expression


Expression = Number | Name | Call | Chain | Prefix | Conditional


class Kind(StrEnum):
    EQUATION = "equation"
    FUNCTION = "function"
    VALUE = "value"  # a parameter or a named expression
    START = "start"
    RANGE = "range"


@dataclass(frozen=True, slots=True)
class Statement(Located):
    """Only a range has no `body`. `span` is where the statement starts and ends, without its comment."""

    kind: Kind
    name: str
    body: Expression | None = None
    arguments: tuple[str, ...] = ()
    range: tuple[Expression, Expression] | None = None
    comment: str = ""
    span: tuple[int, int] = field(default=(0, 0), compare=False)


class Level(IntEnum):
    """How tightly an expression binds."""

    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8
    ATOM = 9


_LEVELS = {
    "or": Level.OR,
    "and": Level.AND,
    "+": Level.SUM,
    "-": Level.SUM,
    "*": Level.PRODUCT,
    "/": Level.PRODUCT,
    "^": Level.POWER,
}


def level(expression: Expression) -> Level:
    if isinstance(expression, Chain):
        return _LEVELS.get(expression.operators[0], Level.COMPARISON)
    if isinstance(expression, Prefix):
        return Level.SIGN if expression.operator == "-" else Level.NOT
    return Level.ATOM


def children(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, (Chain, Call)):
        return expression.operands
    if isinstance(expression, Prefix):
        return (expression.operand,)
    if isinstance(expression, Conditional):
        return expression.condition, expression.then, expression.otherwise
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    """Every part of the expression, from left to right."""
    stack = [expression]
    while stack:
        part = stack.pop()
        yield part
        stack += reversed(children(part))


def limit_depth(expression: Expression) -> None:
    """Refuses a tree that is too deep to recurse on."""
    layer = [expression]
    for _ in range(MAX_NESTING + 1):
        layer = [child for part in layer for child in children(part)]
        if not layer:
            return
    raise Mistake(f"The expression is nested too deeply: the limit is {MAX_NESTING}.", layer[0].at)


def uses(statement: Statement) -> list[Name | Call]:
    """The names and calls in a statement, other than its own arguments."""
    expressions = [*filter(None, [statement.body]), *(statement.range or ())]
    parts = (part for expression in expressions for part in walk(expression))
    return [p for p in parts if isinstance(p, Name | Call) and p.name not in statement.arguments]
