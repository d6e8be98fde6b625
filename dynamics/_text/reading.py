"""Settles what each name is, which the grammar needs to know: f(x) calls, a(x) multiplies."""

import re
from collections.abc import Mapping

from dynamics._text.cures import unknown_function
from dynamics._text.functions import BUILT_IN
from dynamics._text.mistakes import Mistake
from dynamics._text.names import canonical_name
from dynamics._text.tokens import DECIMAL_COMMA, OPERAND_ENDS, Token
from dynamics._text.tree import Kind

_GREEK_OR_NOT = re.compile(r"[Α-ω][0-9]*|[^Α-ω]+")


def read_names(tokens: list[Token], kinds: Mapping[str, Kind]) -> list[Token]:
    """The tokens with functions marked, and x(t) shortened to x. Refuses what could be read in two ways."""
    if len(tokens) == 1 and tokens[0].type == "NUMBER":
        return tokens
    tokens = [piece for token in tokens for piece in _pieces(token, kinds)]
    read: list[Token] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        if token.type == "NUMBER":
            _check_number(token, read[-3:], tokens[index : index + 2])
        elif token.type == "NAME" and _is_function(canonical_name(token.text), kinds):
            token = token._replace(type="FUNCTION" if _has_brackets(tokens, index) else "BARE")
            _check_extremum(token, tokens, index)
        elif token.type == "NAME" and index < len(tokens) and tokens[index].type == "OPEN":
            bracket = _bracket(tokens, index)
            if canonical_name(token.text) in kinds:
                index += _time_argument(token, bracket, kinds)
            elif canonical_name(token.text) not in ("t", "pi"):
                token = _undefined_factor(token, bracket, kinds)
        read.append(token)
    return read


def _is_function(name: str, kinds: Mapping[str, Kind]) -> bool:
    return kinds[name] is Kind.FUNCTION if name in kinds else name in BUILT_IN


def _pieces(token: Token, kinds: Mapping[str, Kind]) -> list[Token]:
    """A Greek letter stands apart from its neighbours, as in δy or sinθ, unless the whole is a name."""
    if token.text.isascii() or canonical_name(token.text) in kinds:
        return [token]
    pieces = _GREEK_OR_NOT.findall(token.text)
    if all(name in kinds or name in BUILT_IN or name in ("t", "pi") for name in map(canonical_name, pieces)):
        return [token._replace(text=piece) for piece in pieces]
    return [token]


def _bracket(tokens: list[Token], start: int) -> list[Token]:
    """The tokens from an opening bracket to its partner."""
    depth = 0
    for index in range(start, len(tokens)):
        depth += (tokens[index].type == "OPEN") - (tokens[index].type == "CLOSE")
        if depth == 0:
            return tokens[start : index + 1]
    return tokens[start:]


def _commas(bracket: list[Token]) -> list[Token]:
    depth, commas = 0, []
    for token in bracket:
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if depth == 1 and token.type in ("COMMA", "TIGHTCOMMA"):
            commas.append(token)
    return commas


def _has_brackets(tokens: list[Token], index: int) -> bool:
    """Whether a bracket opens at the index, or after a power there, as in sin^2(x)."""
    if index + 1 < len(tokens) and tokens[index].type == "POWER":
        index += 1 + len(_bracket(tokens, index + 1))
    return index < len(tokens) and tokens[index].type == "OPEN"


def _check_number(token: Token, before: list[Token], after: list[Token]) -> None:
    """`before` holds up to three tokens, and `after` up to two."""
    types = [word.type for word in before]
    if types and types[-1] in OPERAND_ENDS - {"PRIME"}:
        cure = "Write * for a product or ^ for a power, and a number without spaces."
        raise Mistake(f"An operator is missing before this number. {cure}", token.at)
    if types[-1:] == ["POWER"] or types[-2:] == ["POWER", "SIGN"]:
        base = before[-2 if types[-1] == "POWER" else -3 :][0]
        _check_exponent(base, token, after[0] if after else token)
    is_last = types[-1:] == ["OPEN"] and [word.type for word in after] == ["CLOSE"]
    if is_last and len(before) > 1 and types[-2] in OPERAND_ENDS and before[-2].end < before[-1].at:
        cause = "This looks like the number of an equation. Remove it, or write * for a product."
        raise Mistake(cause, before[-1].at)


def _check_exponent(base: Token, number: Token, following: Token) -> None:
    if number.text == "1" and following.text == "/":
        raise Mistake("A form like x^1/2 is ambiguous. Write x^(1/2) or x/2.", number.at)
    is_exponential = base.text == "e" or (base.type == "NUMBER" and base.text != "10")
    if is_exponential and following.type == "NAME" and following.at == number.end:
        raise Mistake("A form like e^2x is ambiguous. Write exp(2*x), a^(2*x) or a^2*x.", number.at)


def _check_extremum(function: Token, tokens: list[Token], index: int) -> None:
    """Since min and max take any number of arguments, a decimal comma in them would pass unnoticed."""
    if function.text in ("min", "max") and len(commas := _commas(_bracket(tokens, index))) > 1:
        for comma in commas:
            if comma.type == "TIGHTCOMMA":
                raise Mistake(f"A comma between digits is ambiguous. {DECIMAL_COMMA}", comma.at)


def _undefined_factor(token: Token, bracket: list[Token], kinds: Mapping[str, Kind]) -> Token:
    """An undefined name before a bracket may be a parameter to come, unless it has two arguments."""
    if any(comma.type == "COMMA" for comma in _commas(bracket)):
        functions = [name for name, kind in kinds.items() if kind is Kind.FUNCTION]
        raise Mistake(unknown_function(token.text, True, functions, []), token.at)
    return token._replace(bracketed=len(bracket) - 2)


def _time_argument(token: Token, bracket: list[Token], kinds: Mapping[str, Kind]) -> int:
    """How many tokens of the bracket after a name to drop: all for x(t), none for a product."""
    name, inner = canonical_name(token.text), [word.text for word in bracket[1:-1]]
    is_variable = kinds.get(name) is Kind.EQUATION
    if is_variable and "t" not in kinds and inner[:2] in (["t", "-"], ["t", "+"]):
        cure = f"Delay equations are not supported. For a product, write {name}*(...)."
        raise Mistake(f"{name}(t {inner[1]} ...) reads as a delay. {cure}", token.at)
    if is_variable and "t" not in kinds and inner == ["t"]:
        return len(bracket)
    is_index = bracket[0].text == "[" or inner == ["t"] or (is_variable and bracket[1].type == "NUMBER")
    if len(inner) == 1 and is_index:
        written = "".join(word.text for word in [token, *bracket])
        cure = f"Write {name} alone, {name}*{inner[0]} for a product, or a name such as {name}1."
        raise Mistake(f"{written} is ambiguous, since {name} is not a function. {cure}", token.at)
    return 0
