"""The order of operations, from which printing and typesetting work out their brackets."""

from enum import IntEnum

from dynamics._text.tree import Chain, Expression, Prefix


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
