"""Reads the left-hand sides of a text, and then, knowing what each name is, the right-hand sides."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from dynamics._text.grammar import parse_tokens
from dynamics._text.limits import MAX_ARGUMENTS, MAX_STATEMENTS, MAX_TOKENS
from dynamics._text.mistakes import Mistake
from dynamics._text.names import canonical_name
from dynamics._text.reading import read_names
from dynamics._text.tokens import DECIMAL_COMMA, KEYWORDS, Phrase, Token, phrases
from dynamics._text.tree import Expression, Kind, Statement
from dynamics._text.walking import limit_depth

# A left-hand side is matched as its canonical tokens, each followed by one space.
_NAME = r"([^\W\d]\S*) "
_OF_T = r"(?:\( t \) )?"
_HEADS = [
    (Kind.VALUE, re.compile(_NAME)),
    (Kind.EQUATION, re.compile(rf"{_NAME}' {_OF_T}")),
    (Kind.EQUATION, re.compile(rf"{_NAME}\( t \) ' ")),
    (Kind.EQUATION, re.compile(rf"d ?{_NAME}{_OF_T}/ d ?t ")),
    (Kind.EQUATION, re.compile(rf"d \( {_NAME}\) / d ?t ")),
    (Kind.EQUATION, re.compile(rf"d / d ?t (?:\( )?{_NAME}{_OF_T}(?:\) )?")),
    (Kind.START, re.compile(rf"{_NAME}\( 0\.?0* \) ")),
    (Kind.FUNCTION, re.compile(rf"{_NAME}\( ((?:[^\W\d]\S* , )*[^\W\d]\S*) \) ")),
]
_SECOND_ORDER = re.compile(rf"""{_NAME}(?:''+|"|' ') .*|d ?(?:\^ (?:\( )?)?2 ?(?:\) )?{_NAME}/ dt.*""")
_HEAD_CURES = [
    (re.compile(r"d\S+ / d\S+ "), "The independent variable is always t. Write dx/dt."),
    (re.compile(r"\S+ ' \( 0 \) "), "Only a variable has a starting value, as in x(0) = 1."),
    (re.compile(r".*('|/ dt).*"), "The derivative must stand alone on the left. Move the rest to the right."),
    (
        re.compile(r"\S+ [(\[] [nkt] \+ 1 [)\]] "),
        "This is a discrete map. Only differential equations are read.",
    ),
    (re.compile(r"\S+ \( [0-9.]+ \) "), "A starting value is given at time 0, as in x(0) = 1."),
    (
        re.compile(r"(par|param|init|aux) .*"),
        "This looks like XPPAUT. Open it as a file whose name ends in .ode.",
    ),
]
_DEFINING = (Kind.EQUATION, Kind.FUNCTION, Kind.VALUE)
_LONGEST_HEAD = 2 * MAX_ARGUMENTS + 2
_RANGE_CURE = "Write a range as in [0, 1]."


def read_statements(text: str, outer: Mapping[str, Kind]) -> list[Statement]:
    """The statements of a text, in which the `outer` names are known as well."""
    unread = [item for phrase in phrases(text) for item in _split(phrase)]
    if len(unread) > MAX_STATEMENTS:
        raise Mistake(
            f"There are too many statements: the limit is {MAX_STATEMENTS}.", unread[MAX_STATEMENTS][0].at
        )
    if sum(len(body) + len(ends) for _, body, ends in unread) > MAX_TOKENS:  # a = b = ... repeats its body
        raise Mistake(f"The text is too long: the limit is {MAX_TOKENS:,} symbols.", unread[-1][0].at)
    kinds = dict(outer) | {head.name: head.kind for head, _, _ in unread if head.kind in _DEFINING}
    return [
        replace(
            head,
            body=read_expression(body, kinds | dict.fromkeys(head.arguments, Kind.VALUE)) if body else None,
            range=_range(ends, kinds) if ends else None,
        )
        for head, body, ends in unread
    ]


def read_expression(tokens: list[Token], kinds: Mapping[str, Kind]) -> Expression:
    expression = parse_tokens(read_names(tokens, kinds))
    limit_depth(expression)
    return expression


def _split(phrase: Phrase) -> list[tuple[Statement, list[Token], list[Token]]]:
    """Each left-hand side with the tokens of its body and of its range. There are two in a = b = 1."""
    tokens = phrase.tokens
    if tokens[0].text in KEYWORDS and tokens[1:] and tokens[1].type in ("EQUALS", "PRIME"):
        raise Mistake(f'"{tokens[0].text}" is a reserved word. Choose another name.', tokens[0].at)
    cut = next((index for index, token in enumerate(tokens) if token.type == "IN"), len(tokens))
    ends, span = tokens[cut:], (tokens[0].at, tokens[-1].end)
    signs = [index for index in range(cut) if tokens[index].type == "EQUALS"]
    if not signs:
        if ends and cut == 1 and tokens[0].type == "NAME":
            name = canonical_name(tokens[0].text)
            return [(Statement(Kind.RANGE, name, comment=phrase.comment, span=span, at=span[0]), [], ends)]
        cure = "Write x' = ..., a = 1 or x in [0, 1], or start a comment with #."
        raise Mistake(f'This statement has no "=". {cure}', tokens[0].at)
    sides = [tokens[start + 1 : end] for start, end in pairwise([-1, *signs, cut])]
    if not sides[-1]:
        raise Mistake('A value is missing after "=".', tokens[signs[-1]].at)
    heads = [_head(side, tokens[sign], len(signs) > 1) for side, sign in zip(sides, signs, strict=False)]
    return [(replace(head, comment=phrase.comment, span=span), sides[-1], ends) for head in heads]


def _head(tokens: list[Token], equals: Token, chained: bool) -> Statement:
    if not tokens:
        raise Mistake('A name is missing before "=".', equals.at)
    at = tokens[0].at
    shape = "".join(f"{canonical_name(token.text)} " for token in tokens[: _LONGEST_HEAD + 1])
    if second := _SECOND_ORDER.fullmatch(shape):
        name = second[1] or second[2]
        other = "w" if name == "v" else "v"
        cure = f"Name the first derivative: write {name}' = {other}, and then {other}' = ..."
        raise Mistake(f"Only first-order equations are read. {cure}", at)
    for kind, pattern in _HEADS:
        if (match := pattern.fullmatch(shape)) and not (chained and kind not in (Kind.VALUE, Kind.START)):
            arguments = tuple(match[2].split(" , ")) if kind is Kind.FUNCTION else ()
            if reserved := KEYWORDS.intersection([match[1], *arguments]):
                raise Mistake(f'"{min(reserved)}" is a reserved word. Choose another name.', at)
            if len(set(arguments)) < len(arguments):
                raise Mistake(f"The arguments of {match[1]} need different names.", at)
            return Statement(kind, match[1], arguments=arguments, at=at)
    if chained:
        cure = 'Separate statements with ";" or a new line, and compare with "==".'
        raise Mistake(f'There is more than one "=" in this statement. {cure}', at)
    general = (
        f"Write x' for an equation, a for a value, or f(u) for a function of up to {MAX_ARGUMENTS} names."
    )
    cure = next((cure for pattern, cure in _HEAD_CURES if pattern.fullmatch(shape)), general)
    raise Mistake(f"This left-hand side cannot be read. {cure}", at)


def _range(tokens: list[Token], kinds: Mapping[str, Kind]) -> tuple[Expression, Expression]:
    """The two ends of `in [low, high]`."""
    inner = tokens[2:-1]
    depth, commas = 0, []
    for index, token in enumerate(inner):
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if depth == 0 and token.type in ("COMMA", "TIGHTCOMMA", "SEMICOLON"):
            commas.append(index)
    tight = [inner[index] for index in commas if inner[index].type == "TIGHTCOMMA"]
    if len(commas) > 1 and tight:
        raise Mistake(f"A comma between digits is ambiguous. {DECIMAL_COMMA}", tight[0].at)
    bracketed = inner and tokens[1].type == "OPEN" and tokens[-1].type == "CLOSE"
    if not bracketed or len(commas) != 1 or commas[0] in (0, len(inner) - 1):
        raise Mistake(f"This range cannot be read. {_RANGE_CURE}", tokens[0].at)
    return read_expression(inner[: commas[0]], kinds), read_expression(inner[commas[0] + 1 :], kinds)
