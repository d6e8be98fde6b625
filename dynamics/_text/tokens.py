"""Cuts a text into statements, and each statement into tokens."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from dynamics._text.limits import MAX_CHARACTERS, MAX_NAME_LENGTH, MAX_NESTING, MAX_TOKENS
from dynamics._text.mistakes import LINE_BREAK, Mistake
from dynamics._text.names import canonical_name
from dynamics._text.normalise import DOT_ABOVE, TWO_DOTS_ABOVE, normalise

KEYWORDS = frozenset({"if", "then", "else", "and", "or", "not", "in"})
OPERAND_ENDS = frozenset({"NAME", "NUMBER", "CLOSE", "CLOSEBAR", "PRIME"})
DECIMAL_COMMA = (
    "Write decimals with a point, as in 0.5. If these are two numbers, put a space after the comma."
)

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<SPLIT>[0-9.]{1,30}[eE](?:\s+[-+]\s*|[-+]\s+)[0-9]+(?![\w.]))
    | (?P<NUMBER>(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<NAME>[^\W\d](?:_\{\w+\}|[\w\u0300-\u036f])*)
    | (?P<POWER>\*\*|\.?\^) | (?P<TIMES>\.?[*/]) | (?P<SIGN>[-+])
    | (?P<COMPARE>[<>=!~]=|[<>]) | (?P<EQUALS>:?=) | (?P<PRIME>'+|") | (?P<AND>&&?)
    | (?P<OPEN>[(\[{]) | (?P<CLOSE>[)\]}]) | (?P<BAR>\|\|?)
    | (?P<TIGHTCOMMA>(?<=[0-9]),(?=[0-9])) | (?P<COMMA>,) | (?P<SEMICOLON>;)
    | (?P<CONTINUE>(?:\\|\.\.\.)(?=\s*$)) | (?P<STOP>\.$) | (?P<OTHER>\S)
    )""",
    re.VERBOSE,
)
_DOTTED = re.compile(f"(\\w+?)([{DOT_ABOVE}{TWO_DOTS_ABOVE}])(\\w*)")
_CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|"}
_OPERATORS = frozenset({"SIGN", "TIMES", "POWER", "COMPARE", "AND", "OR", "ELSE", "THEN"})
_CURES = {
    "%": "Start a comment with #, and write a remainder as mod(a, b).",
    "\\": "Write plain text, not TeX: a/b for a fraction, alpha or α for a letter.",
    "$": "Write plain text, not TeX.",
    "?": "Write a conditional as if(condition, a, b).",
    "!": "Write a negation as not.",
    "₋": "A name cannot hold a sign. Write km1 for k₋₁.",
    "±": "Choose + or -.",
    "∞": "Use a finite number.",
    ".": "Write a product with *, and a function without a prefix.",
    "\ufffd": "The text was damaged when it was saved. Save it as UTF-8.",
}


class Token(NamedTuple):
    """`type` is the terminal of the grammar. The token covers the text from `at` up to `end`."""

    type: str
    text: str
    at: int
    end: int
    bracketed: int = 0  # for an undefined name, the number of tokens in the bracket that follows it


@dataclass
class Phrase:
    """The tokens of one statement, and the comment that follows it."""

    tokens: list[Token] = field(default_factory=list)
    comment: str = ""


def phrases(text: str) -> list[Phrase]:
    """The statements of a text, with their brackets checked."""
    if len(text) > MAX_CHARACTERS:
        raise Mistake(f"The text is too long: the limit is {MAX_CHARACTERS:,} characters.", MAX_CHARACTERS)
    reader = _Reader()
    start = 0
    for line in LINE_BREAK.split(text):
        code, _, comment = line.partition("#")
        reader.read_line(list(islice(_scan(code, start), MAX_TOKENS + 1)), comment.strip("# \t\xa0"))
        start += len(line)
        start += 2 if text.startswith("\r\n", start) else 1
    reader.require_closed()
    return [phrase for phrase in reader.phrases if phrase.tokens]


def _scan(line: str, start: int) -> Iterator[Token]:
    plain, offsets = normalise(line, start)
    for match in _TOKEN.finditer(plain.rstrip()):
        kind = str(match.lastgroup)
        token = Token(kind, match[kind], offsets[match.start(kind)], offsets[match.end() - 1] + 1)
        if kind == "NAME":
            yield from _word(token)
        elif kind == "SPLIT":
            joined, product = "".join(token.text.split()), re.sub("([eE])", r"*\1", token.text)
            raise Mistake(f'"{token.text}" is ambiguous. Write {joined} or {product}.', token.at)
        elif kind == "OTHER":
            shown = f'"{token.text}"' if token.text.isprintable() else f"U+{ord(token.text):04X}"
            cure = _CURES.get(token.text, "Remove it, or start a comment with #.")
            raise Mistake(f"The character {shown} has no meaning here. {cure}", token.at)
        elif kind != "STOP":  # the end of the sentence that the equation was copied from
            yield token


def _word(token: Token) -> Iterator[Token]:
    if len(canonical_name(token.text)) > MAX_NAME_LENGTH:
        raise Mistake(f"This name is too long: the limit is {MAX_NAME_LENGTH} characters.", token.at)
    if token.text in KEYWORDS:
        yield token._replace(type=token.text.upper())
    elif (dotted := _DOTTED.fullmatch(token.text)) and len(dotted[1]) == 1:
        yield token._replace(text=dotted[1] + dotted[3])
        yield token._replace(type="PRIME", text="'" if dotted[2] == DOT_ABOVE else "''")
    else:
        yield token


class _Reader:
    """Groups tokens into statements. One goes on past its line while it is plainly unfinished."""

    def __init__(self) -> None:
        self.phrases = [Phrase()]
        self.open: list[Token] = []
        self.continued = False
        self.count = 0

    def read_line(self, tokens: list[Token], comment: str) -> None:
        if not tokens:
            return
        self.count += len(tokens)
        if self.count > MAX_TOKENS:
            raise Mistake(f"The text is too long: the limit is {MAX_TOKENS:,} symbols.", tokens[0].at)
        if not self._goes_on(tokens):
            self.phrases.append(Phrase())
        self.continued = tokens[-1].type == "CONTINUE"
        first = len(self.phrases) - 1
        for token in tokens[: len(tokens) - self.continued]:
            self._read(token)
        on_this_line = [phrase for phrase in self.phrases[first:] if phrase.tokens]
        if comment and on_this_line:
            on_this_line[-1].comment = comment

    def require_closed(self) -> None:
        if self.open:
            bracket = self.open[-1]
            raise Mistake(
                f'This "{bracket.text}" is never closed. Add a "{_CLOSERS[bracket.text]}".', bracket.at
            )

    def _goes_on(self, tokens: list[Token]) -> bool:
        if self.open or self.continued:
            return True
        last = self.phrases[-1].tokens[-1:]
        if not last or any(token.type in ("EQUALS", "IN") for token in tokens):
            return False
        return last[0].type in _OPERATORS or last[0].type == "EQUALS" or tokens[0].type in _OPERATORS

    def _read(self, token: Token) -> None:
        tokens = self.phrases[-1].tokens
        after_operand = bool(tokens) and tokens[-1].type in OPERAND_ENDS
        match token.type:
            case "SEMICOLON" | "COMMA" if not self.open:
                self.phrases.append(Phrase())
                return
            case "TIGHTCOMMA" if not self.open:
                raise Mistake(f"A comma between digits is ambiguous. {DECIMAL_COMMA}", token.at)
            case "EQUALS" if self.open:
                if any(word.type == "CASE" for word in tokens[-6:]):
                    raise Mistake('Compare with "==", not with "=".', token.at)
                self.require_closed()
            case "BAR":
                self._read_bars(token, after_operand)
                return
            case "OPEN" | "OPENBAR":
                self._open(token)
            case "CLOSE" | "CLOSEBAR":
                self._close(token)
            case "IF" if not after_operand:
                token = token._replace(type="CASE")
        tokens.append(token)

    def _read_bars(self, token: Token, after_operand: bool) -> None:
        closes = after_operand and bool(self.open) and self.open[-1].text == "|"
        if token.text == "||" and after_operand and not closes:
            self._read(token._replace(type="OR"))
            return
        self._read(token._replace(type="CLOSEBAR" if closes else "OPENBAR", text="|"))
        if token.text == "||":
            self._read(token._replace(text="|", at=token.end - 1))

    def _open(self, token: Token) -> None:
        self.open.append(token)
        if len(self.open) > MAX_NESTING:
            raise Mistake(f"Brackets are nested too deeply: the limit is {MAX_NESTING}.", token.at)

    def _close(self, token: Token) -> None:
        if not self.open:
            raise Mistake(f'This "{token.text}" closes nothing. Remove it, or add its partner.', token.at)
        if _CLOSERS[self.open[-1].text] != token.text:
            opened = self.open[-1].text
            raise Mistake(f'"{opened}" must be closed by "{_CLOSERS[opened]}", not "{token.text}".', token.at)
        self.open.pop()
