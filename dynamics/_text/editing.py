"""Changes values in a model's text, leaving the rest as it was typed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby

from dynamics._errors import InputError, unknown_name
from dynamics._model import Parameter
from dynamics._text.building import read_model, slider_range
from dynamics._text.names import canonical_name
from dynamics._text.printer import literal, print_statement
from dynamics._text.tree import Kind, Statement


def with_values(text: str, values: Mapping[str, float]) -> str:
    """The same text with these values for its parameters, and their ranges widened if need be."""
    model, _, statements = read_model(text)
    parameters = {parameter.name: parameter for parameter in model.parameters}
    changed = {}
    for spelling, value in values.items():
        name = canonical_name(spelling)
        if name not in parameters:
            raise unknown_name("parameter", spelling, parameters)
        if not math.isfinite(value):
            raise InputError(f"{name} must be a finite number, not {value}.")
        if value != parameters[name].value:
            changed[name] = replace(parameters[name], value=value)
    # From the end, so that the offsets still to be used stay true. The names in a = b = 1 share a span.
    for (start, end), group in groupby(statements[::-1], key=lambda statement: statement.span):
        old = list(group)[::-1]
        new = [_changed(s, changed[s.name]) if s.name in changed else s for s in old]
        if new != old:
            text = text[:start] + _rewritten(new, text[start:end]) + text[end:]
    return text


def _changed(statement: Statement, parameter: Parameter) -> Statement:
    low, high = slider_range(parameter.value, parameter.range)
    if statement.range and (low, high) != parameter.range:
        statement = replace(statement, range=(literal(low), literal(high)))
    return replace(statement, body=literal(parameter.value)) if statement.kind is Kind.VALUE else statement


def _rewritten(statements: list[Statement], original: str) -> str:
    """The last statement keeps the comment that follows the span, and a lone one its name as it was typed."""
    last = replace(statements[-1], comment="")
    typed, equals, _ = original.partition("=")
    if len(statements) == 1 and equals:
        last = replace(last, name=typed.rstrip(": \t"))
    return "\n".join(map(print_statement, [*statements[:-1], last]))
