"""Writes a syntax tree as model text, which reads back as the same tree."""

from dynamics._text.precedence import Level, level
from dynamics._text.tree import Call, Chain, Conditional, Expression, Kind, Name, Number, Prefix, Statement


def print_number(value: float) -> str:
    """The shortest text that reads back as exactly this value."""
    return repr(float(value) + 0.0).removesuffix(".0").replace("e+", "e").replace("e-0", "e-")


def print_expression(expression: Expression) -> str:
    match expression:
        case Number(value):
            return print_number(value)
        case Name(name):
            return name
        case Call(name, operands):
            return f"{name}({', '.join(map(print_expression, operands))})"
        case Conditional(condition, then, otherwise):
            return f"if({', '.join(map(print_expression, (condition, then, otherwise)))})"
        case Prefix(operator, operand):
            return ("-" if operator == "-" else "not ") + _above(level(expression), operand)
        case _:
            return _chain(expression)


def _above(binding: Level, expression: Expression) -> str:
    text = print_expression(expression)
    return text if level(expression) > binding else f"({text})"


def _chain(chain: Chain) -> str:
    binding = level(chain)
    gap = " " if binding < Level.PRODUCT else ""
    text = _above(binding, chain.operands[0])
    for operator, operand in zip(chain.operators, chain.operands[1:], strict=True):
        after = _above(Level.SIGN if binding is Level.PRODUCT else binding, operand)
        if operator + after == "^1":  # x^1/2 is refused as ambiguous
            after = "(1)"
        text += f"{gap}{operator}{gap}{after}"
    return text


def print_statement(statement: Statement) -> str:
    endings = {Kind.EQUATION: "'", Kind.START: "(0)", Kind.FUNCTION: f"({', '.join(statement.arguments)})"}
    text = statement.name + endings.get(statement.kind, "")
    if statement.body:
        text += f" = {print_expression(statement.body)}"
    if statement.range:
        text += f" in [{', '.join(map(print_expression, statement.range))}]"
    return f"{text}  # {statement.comment}" if statement.comment else text


def literal(value: float) -> Expression:
    """The tree of a number of either sign."""
    return Prefix("-", Number(-value)) if value < 0 else Number(value)
