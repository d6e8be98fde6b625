"""Guesses what was meant by a name that is not defined."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches

from dynamics._text.functions import BUILT_IN
from dynamics._text.names import canonical_name

LIKENESS = 0.75  # of two spellings, from 0 to 1, above which one is offered for the other


def unknown_function(written: str, is_call: bool, functions: Sequence[str], names: Sequence[str]) -> str:
    """What is wrong with an undefined name before a bracket, or "" if it may well be a missing factor."""
    name, known = canonical_name(written), [*functions, *BUILT_IN]
    for function in known:
        if name.endswith(function) and (factors := _factors(name.removesuffix(function), [*names, "t"])):
            return f'"{written}" is not defined. Did you mean {"*".join(factors)}*{function}(...)?'
    if _factors(name, names):
        return ""
    if nearest := _nearest(name, known):
        return f'There is no function "{written}". Did you mean {nearest}?'
    if is_call:
        cure = f"Define it, as in {written}(u) = u^2, or write * for a product."
        return f'There is no function "{written}". {cure}'
    return ""


def undefined_name(name: str, known: Collection[str]) -> str:
    """The message for an undefined name, with the likeliest cure."""
    if name == "e":
        cure = "Write exp(x) for e^x, or give e a value, as in e = 1."
    elif factors := _factors(name, [*known, "pi"]) or _factors(name, [*known, "pi", "t"]):
        cure = f"Did you mean {'*'.join(factors)}?"
    elif call := _call(name, known):
        cure = f"Did you mean {call}?"
    elif nearest := _nearest(name, [*known, "pi"]):
        cure = f"Did you mean {nearest}? If not, give it a value, as in {name} = 1."
    else:
        cure = f"Give it a value, as in {name} = 1."
    return f'"{name}" is not defined. {cure}'


def _nearest(name: str, known: Sequence[str]) -> str:
    alike = [other for other in known if other.lower().replace("_", "") == name.lower().replace("_", "")]
    return next(iter(alike or get_close_matches(name, known, n=1, cutoff=LIKENESS)), "")


def _factors(name: str, known: Collection[str]) -> list[str]:
    """The fewest known names that spell this one when run together, or none."""
    names = set(known)
    spelt: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        ways = [[*way, name[start:end]] for start, way in spelt.items() if name[start:end] in names]
        if ways:
            spelt[end] = min(ways, key=len)
    return spelt.get(len(name), [])


def _call(name: str, known: Collection[str]) -> str:
    """sin(x) for sinx."""
    calls = (f for f in BUILT_IN if name.startswith(f) and name.removeprefix(f) in (*known, "t"))
    return next((f"{function}({name.removeprefix(function)})" for function in calls), "")
