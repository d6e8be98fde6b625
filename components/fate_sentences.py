"""What becomes of an orbit, in a sentence."""

import numpy as np

from components import wording
from components.analysis import Analysis
from components.hiding import hides_fates
from dynamics._fates import Fate, FateKind
from dynamics._text import name_label

_FATES = {
    FateKind.CLOSED_ORBIT: "Goes round a closed orbit for ever.",
    FateKind.QUASI_PERIODIC: "Winds round a torus, and never quite repeats.",
    FateKind.DRIFT: "Runs off without bound.",
    FateKind.BLOW_UP: "Blows up.",
    FateKind.LEFT_DOMAIN: "Reaches a point where the equations are not defined.",
    FateKind.UNSETTLED: "Has not settled.",
}


def fate_sentence(found: Analysis, fate: Fate) -> str:
    if hides_fates(found.scene):
        return ""
    match fate.kind:
        case FateKind.REST:
            kind = "" if fate.index is None else f"the {found.equilibria.points[fate.index].label} "
            words = f"Rests at {kind}{wording.point(np.where(abs(fate.state) < 1e-12, 0, fate.state))}."
        case FateKind.CYCLE:
            which = "a cycle" if fate.index is None else f"cycle {fate.index + 1}"
            words = f"Joins {which}, of period {wording.number(fate.period or 0)}."
        case FateKind.CHAOS:
            words = f"Chaotic: largest Lyapunov exponent {wording.number(fate.exponent or 0, 2)}."
        case kind_of_fate:
            words = _FATES[kind_of_fate]
    variables = [found.system.model.variables[i] for i in fate.extinct]
    gone = [
        f"{name_label(v.name)} ({v.meaning[:40]})" if v.meaning else name_label(v.name) for v in variables
    ]
    return words + (f" {wording.listed(gone)} {'dies' if len(gone) == 1 else 'die'} out." if gone else "")
