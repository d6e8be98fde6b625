"""Finds the derivatives that are hidden in longer words: dxdt, xdot, mẍ and kx'.

Each of these can be an ordinary name. It is read as a derivative only where the text would otherwise lack
an equation, or use a name that nothing defines.
"""

import re
import unicodedata
from collections.abc import Collection

from dynamics._text.arrays import element_in, read_arrays
from dynamics._text.clauses import Clause, defined_in, derivatives_in, heads_of, is_equation
from dynamics._text.functions import BUILT_IN
from dynamics._text.names import GREEK, canonical_name, is_one_letter, name_label
from dynamics._text.notes import Notes
from dynamics._text.products import greek_pieces
from dynamics._text.scripts import items_of
from dynamics._text.tokens import Token, spelt

_DOTS = {"\u0307": "'", "\u0308": "''", "\u20db": "'''"}
_DOTTED = re.compile(r"([^\W\d_])([\u0307\u0308\u20db])([0-9]+|_\{\w+\}|_[^\W_]+)?")
_NAMED_RATES = [
    (re.compile(r"d_?([^\W\d_]\w*?)_?dt"), 1),
    (re.compile(r"d2_?([^\W\d_]\w*?)_?dt2"), 2),
    (re.compile(r"([^\W\d_]\w*?)_?(?:ddot|dotdot|dot_dot)"), 2),
    (re.compile(r"([^\W\d_]\w*?)_?(?:[dD]ot|[pP]rime)"), 1),
]
_SHORT_RATE = re.compile(r"d_?([^\W\d_]\w*)")
_LETTER = rf"(?:{'|'.join(GREEK)}|[^\W\d_])(?:bar|hat|star|tilde)?(?:[0-9]+|_\w+)?"
_LAST_LETTER = re.compile(rf"(\w+?)({_LETTER})")


def _rewrite(clauses: list[Clause], words: dict[str, list[str]]) -> None:
    """Puts the given names in the place of each of these words."""

    def changed(tokens: list[Token]) -> list[Token]:
        return [
            token._replace(text=text)
            for token in tokens
            for text in (words.get(token.text, [token.text]) if token.type == "NAME" else [token.text])
        ]

    for clause in clauses if words else ():
        clause.lefts, clause.right = [changed(left) for left in clause.lefts], changed(clause.right)


def _words(clauses: list[Clause]) -> list[str]:
    return list(dict.fromkeys(t.text for clause in clauses for t in clause.tokens if t.type == "NAME"))


def _variables(clauses: list[Clause]) -> set[str]:
    return {name.rstrip("'") for c in clauses if is_equation(c) for name in derivatives_in(c.lefts[0])}


def _unknown(clauses: list[Clause], outer: Collection[str]) -> set[str]:
    """The names that are used, or given a start or a range, but are not defined."""
    known = {*outer, *defined_in(clauses), *_variables(clauses), *BUILT_IN, "t", "pi"}
    unknown = set()
    for clause in clauses:
        arguments = {name for head in heads_of(clause) for name in head.arguments}
        own = known | arguments if arguments else known
        words = (token.text for token in clause.tokens if token.type == "NAME")
        unknown |= {canonical_name(word) for word in words if not greek_pieces(word, own)} - own
    return {name for name in unknown if not name.endswith("'")}


def _is_wanted(name: str, unknown: Collection[str]) -> bool:
    """Whether the name is missing by itself, or as a factor of a short word."""
    return name in unknown or any(name in word and word not in GREEK and len(word) < 12 for word in unknown)


def read_dots(clauses: list[Clause], outer: Collection[str]) -> None:
    """Rewrites ẋ as x', and mẍ as m x''."""
    words = {word: parts for word in _words(clauses) if (parts := _undotted(word))}
    for clause in clauses:  # on the left, a dot on the first letter is a dot on the whole name
        left = clause.lefts[0]
        whole = re.fullmatch(r"(\w)\u0307(\w*)", left[0].text)
        if whole and clause.right and spelt(left[1:5]) in ("", "( t ) "):
            left[0] = left[0]._replace(text=f"{whole[1]}{whole[2]}'", whole=True)
    if not words:
        return
    unknown, has_equation = _unknown(clauses, outer), bool(outer) or any(map(is_equation, clauses))
    lone = {clause.lone.text for clause in clauses if clause.lone}
    for word, parts in list(words.items()):
        variables = [canonical_name(part).rstrip("'") for part in parts if part.endswith("'")]
        is_rate = not has_equation or any(_is_wanted(name, unknown) for name in variables)
        is_plain = re.match(r"\w[\u0307\u0308\u20db]\w*$", word)
        if canonical_name(word) not in unknown and not is_plain and not (word in lone and is_rate):
            del words[word]
    _rewrite(clauses, words)


def _undotted(word: str) -> list[str]:
    spelling = word[:-1] + unicodedata.normalize("NFD", word[-1]) if len(word) < 3 else word
    if word.endswith("'") or not _DOTTED.search(spelling):
        return []
    return _DOTTED.sub(lambda dot: f" {dot[1]}{dot[3] or ''}{_DOTS[dot[2]]} ", spelling).split()


def _named_rate(word: str, independent: str) -> str:
    """x' for dxdt, or else nothing."""
    name = canonical_name(word)
    name = name.removesuffix(independent) + "t" if name.endswith(f"d{independent}") else name
    found = ((pattern.fullmatch(name), order) for pattern, order in _NAMED_RATES)
    return next((match[1] + "'" * order for match, order in found if match), "")


def _short_rate(word: str) -> str:
    """x' for dx, or else nothing."""
    match = _SHORT_RATE.fullmatch(word)
    return f"{canonical_name(match[1])}'" if match and match[1] != "t" and word not in GREEK else ""


def _array_of(word: str) -> str:
    rate = _named_rate(word, "t") or _short_rate(word)
    return rate[:-1] if rate.count("'") == 1 else ""


def read_named_rates(clauses: list[Clause], outer: Collection[str], independent: str, notes: Notes) -> str:
    """Rewrites a script's dxdt, xdot, dx or dy[0] as a derivative. Returns the independent variable."""
    has_equation = bool(outer) or any(map(is_equation, clauses))
    if not has_equation and read_arrays(clauses, _array_of, notes):
        return independent
    lone = [clause.lone.text for clause in clauses if clause.lone and not clause.lone.text.endswith("'")]
    if not has_equation and not any(_named_rate(word, "t") for word in lone):
        by = {match[1] for word in lone if (match := re.fullmatch(r"d\w+?_?d([a-z])", word))}
        is_plain = any(len(word) < 4 for word in _short_rates(clauses))  # a dx beside it
        independent = by.pop() if len(by) == 1 and not is_plain else ""
    rates = {word: rate for word in lone if (rate := _named_rate(word, independent or "t"))}
    if has_equation and rates:
        unknown = _unknown(clauses, outer)
        taken = {*outer, *defined_in(clauses), *_variables(clauses)}
        rates = {word: rate for word, rate in rates.items() if rate.rstrip("'") not in taken}
        rates = rates if any(rate.rstrip("'") in unknown for rate in rates.values()) else {}
    elif not has_equation and not rates:
        rates = _short_rates(clauses)
    variables = {rate.rstrip("'") for rate in rates.values()}
    for word in _words(clauses) if rates else ():  # the xdot in xddot = -xdot
        if (rate := _named_rate(word, independent or "t")).rstrip("'") in variables:
            rates[word] = rate
    clauses[:] = [clause for clause in clauses if not (rates and _only_passes_on(clause, rates, variables))]
    _rewrite(clauses, {word: [rate] for word, rate in rates.items()})
    for word in _words_left(rates, clauses):
        notes.add(word, name_label(rates[word]))
    if rates and independent not in ("", "t"):
        notes.add(independent, "the independent variable")
    return independent


def _words_left(rates: dict[str, str], clauses: list[Clause]) -> list[str]:
    words = set(_words(clauses))
    return [word for word, rate in rates.items() if rate in words]


def _short_rates(clauses: list[Clause]) -> dict[str, str]:
    """dX is a rate if X is used, or if dX itself is not and X looks like a name. A number may be neither."""
    used = {canonical_name(token.text) for clause in clauses for token in clause.right}
    rates = {}
    for clause in clauses:
        if not clause.lone or not (rate := _short_rate(clause.lone.text)):
            continue
        name, is_spare = rate[:-1], canonical_name(clause.lone.text) not in used
        signs = [name in used, is_spare, any(token.type == "NAME" for token in clause.right)]
        if sum(signs) > 1 and (name in used or is_one_letter(name) or name[0].isupper()):
            rates[clause.lone.text] = rate
    return rates


def _only_passes_on(clause: Clause, rates: Collection[str], variables: Collection[str]) -> bool:
    """Whether it takes a variable out of the state, as x = u[0] does, or gathers the rates in a list."""
    if clause.lone is None:
        return False
    if canonical_name(clause.lone.text) in variables and element_in(clause.right):
        return True
    items = items_of(clause.right)
    return len(items) > 1 and all(len(item) == 1 and item[0].text in rates for item in items)


def read_coefficients(clauses: list[Clause], outer: Collection[str], notes: Notes) -> None:
    """Rewrites the kx' of an equation in x as k x'."""
    primed = [t for c in clauses for t in c.tokens if t.type == "NAME" and t.text[-1] == "'" and not t.whole]
    parts = {token.text: split for token in primed if (split := _coefficient(token.text))}
    if not parts:
        return
    defined, unknown = {*outer, *defined_in(clauses)}, _unknown(clauses, outer)
    bare = {canonical_name(word) for word in _words(clauses) if not word.endswith("'")}
    equations = [{n.rstrip("'") for n in derivatives_in(c.tokens)} for c in clauses if is_equation(c)]
    first_order = {
        canonical_name(c.lone.text)[:-1] for c in clauses if c.lone and c.lone.text.count("'") == 1
    }
    words = {}
    for word, (factor, derivative) in parts.items():
        whole, name = canonical_name(word).rstrip("'"), derivative.rstrip("'")
        is_factor = factor in defined or is_one_letter(factor) or len(factor) == 2
        if name in defined or not is_factor or (whole in bare and {whole} in equations):
            continue
        is_variable = any(name in names for names in equations)
        beside = any(whole in names and sum(n.endswith(name) for n in names) > 1 for names in equations)
        is_missing = not is_variable and _is_wanted(name, unknown)
        is_scaled = factor in defined and not is_variable
        if is_missing or (whole not in first_order and (beside or is_scaled or {whole} not in equations)):
            words[word] = [factor, derivative]
            notes.add(word.replace("'", "′"), f"{name_label(factor)}·{name_label(derivative)}")
    _rewrite(clauses, words)


def _coefficient(word: str) -> tuple[str, str] | None:
    """The factor and the derivative, if the word is more than one letter."""
    name = canonical_name(word).rstrip("'")
    match = None if re.fullmatch(_LETTER, name) else _LAST_LETTER.fullmatch(name)
    return (match[1], match[2] + "'" * word.count("'")) if match else None
