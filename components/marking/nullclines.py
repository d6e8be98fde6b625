"""Checking drawn nullclines."""

import numpy as np

from components import wording
from components.analysis import Analysis
from components.marking.curves import SPACING, Picture, is_inside, is_near, pieces, resampled, runs
from components.marking.verdicts import Status, Verdict, picture_of
from components.scene import Sketch
from components.sketches import names_for
from dynamics._arrays import Floats
from dynamics._plane import nullclines

_TOLERANCE = 0.05  # of the picture
_ENOUGH = 0.85  # of a curve: a hand overshoots at the ends
_SHORTEST_MISSED = 0.1  # of the picture
_MOST_MISSED = 4


def _judged(drawn: Floats, name: str, true: dict[str, list[Floats]]) -> tuple[Status, str]:
    drawn = drawn[is_inside(drawn)]
    if not len(drawn):
        return "unjudged", "is outside the picture."
    shares = {label: is_near(drawn, curves, _TOLERANCE).mean() for label, curves in true.items()}
    share, best = shares.get(name, 0.0), max(shares, key=lambda label: shares[label])
    if share >= _ENOUGH:
        return "right", f"follows {name}."
    if shares[best] >= _ENOUGH:
        return "wrong", f"follows {best}, but you drew it as {name}."
    return "wrong", f"is off: {share:.0%} of it lies on {name}."


def _missed_stretches(true: list[Floats], drawn: list[Floats]) -> list[Floats]:
    """The longest first."""
    stretches = [
        curve[run] for curve in true for run in runs(is_inside(curve) & ~is_near(curve, drawn, _TOLERANCE))
    ]
    long = [stretch for stretch in stretches if len(stretch) * SPACING >= _SHORTEST_MISSED or not drawn]
    return sorted(long, key=len, reverse=True)


def _described(picture: Picture, stretch: Floats) -> str:
    first, last = (wording.point(picture.values(end)) for end in stretch[[0, -1]])
    is_loop = np.hypot(*(stretch[0] - stretch[-1])) < _TOLERANCE
    return f"the part through {first}" if is_loop else f"the part from {first} to {last}"


def check_nullclines(found: Analysis, sketch: Sketch) -> Verdict:
    picture, verdict, labels = picture_of(found), Verdict(), names_for(found.scene, "nullclines")
    (i, j), (across, up), (log_across, log_up) = found.axes.indices, found.axes.ranges, found.axes.log
    curves = nullclines(found.problem, (i, j), found.base, (across, up), (log_across, log_up))
    true = {label: pieces(picture.scaled(one)) for label, one in zip(labels.values(), curves, strict=True)}
    drawn = [(labels.get(s.name, s.name), resampled(picture.scaled(s.points))) for s in sketch.strokes]
    for number, (name, curve) in enumerate(drawn, 1):
        status, words = _judged(curve, name, true)
        verdict.lines.append((status, f"Curve {number} {words}"))
    for label, parts in true.items():
        own = [curve for name, curve in drawn if name == label]
        missed = _missed_stretches(parts, own)
        verdict.missed += [picture.plotted(stretch) for stretch in missed]
        if missed and own:
            listed = [_described(picture, stretch) for stretch in missed[:_MOST_MISSED]]
            listed += ["more"] * (len(missed) > _MOST_MISSED)
            verdict.lines.append(("missed", f"Of {label} you missed {wording.listed(listed)}."))
        elif missed:
            verdict.lines.append(("missed", f"You did not draw {label}."))
        elif not parts:
            verdict.lines.append(("unjudged", f"No curve with {label} was found in this picture."))
    return verdict
