"""Regimes in plain words."""

from collections import Counter
from collections.abc import Sequence

from dynamics._fates.tracker import FateKind
from dynamics._system import System

_LONGEST_MEANING = 28
_NOBODY = "nothing survives"
_WORDS = {
    FateKind.REST: "rest",
    FateKind.CYCLE: "a cycle",
    FateKind.CLOSED_ORBIT: "closed orbits",
    FateKind.QUASI_PERIODIC: "quasi-periodic motion",
    FateKind.CHAOS: "chaos",
    FateKind.DRIFT: "endless drift",
    FateKind.BLOW_UP: "blow-up",
    FateKind.LEFT_DOMAIN: "the equations break down",
    FateKind.UNSETTLED: "not settled",
}
WITHOUT_SURVIVORS = (FateKind.BLOW_UP, FateKind.LEFT_DOMAIN, FateKind.UNSETTLED)


def describe_regime(system: System, regime: Sequence[tuple[str, Sequence[int]]]) -> str:
    """A line for a legend. The regime may have been through JSON."""
    groups: dict[str, Counter[FateKind]] = {}
    attractors = [(FateKind(name), survivors) for name, survivors in regime]
    for kind, survivors in sorted(
        attractors, key=lambda pair: (-len(pair[1]), list(FateKind).index(pair[0]))
    ):
        who = "" if kind in WITHOUT_SURVIVORS else _who(system, survivors)
        groups.setdefault(who, Counter())[kind] += 1
    phrases = [_phrase(who, kinds) for who, kinds in groups.items()]
    if len(regime) == 1:
        return phrases[0]
    return "; or ".join(phrases) + ("; " if len(phrases) > 1 else ", ") + "depending on the start"


def _who(system: System, survivors: Sequence[int]) -> str:
    populations = int(system.is_population.sum())
    if not populations:
        return ""
    if not survivors:
        return _NOBODY if populations > 1 else f"{_label(system, int(system.is_population.argmax()))} absent"
    if len(survivors) == populations > 1:
        return "both survive" if populations == 2 else "all survive"
    *others, last = (_label(system, index) for index in survivors)
    names = f"{', '.join(others)} and {last}" if others else last
    return f"{names} only" if populations > 1 else f"{names} present"


def _label(system: System, index: int) -> str:
    variable = system.model.variables[index]
    return variable.meaning if 0 < len(variable.meaning) <= _LONGEST_MEANING else variable.name


def _phrase(who: str, kinds: Counter[FateKind]) -> str:
    if kinds == {FateKind.REST: 1}:
        return who if who == _NOBODY else f"{who}, at rest".removeprefix(", ")
    what = " or ".join(
        "several resting states" if count > 1 else _WORDS[kind] for kind, count in kinds.items()
    )
    return f"{who}: {what}" if who else what
