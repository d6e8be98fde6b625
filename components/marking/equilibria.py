"""Checking marked equilibria and the kinds that they were given."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from components import wording
from components.analysis import Analysis
from components.figures.layers import marker_class
from components.figures.portrait import phase_line_time
from components.marking.curves import is_inside, is_near, pieces
from components.marking.verdicts import Status, Verdict, in_picture, picture_of
from components.scene import Sketch
from dynamics._arrays import Floats
from dynamics._equilibria import Equilibrium, Kind

_TOLERANCE = 0.05  # of the picture: about a fingertip on a phone
_MOST_MISSED = 12
_IN_THE_PLANE = {
    Kind.NODE: ("{} node",),
    Kind.STAR: ("{} node", "other"),
    Kind.DEGENERATE_NODE: ("{} node", "other"),
    Kind.WEAK_NODE: ("{} node", "other"),
    Kind.FOCUS: ("{} focus",),
    Kind.WEAK_FOCUS: ("{} focus", "other"),
    Kind.SADDLE: ("saddle",),
    Kind.WEAK_SADDLE: ("saddle", "other"),
    Kind.CENTRE: ("centre",),
    Kind.SADDLE_NODE: ("other",),
    Kind.CUSP: ("other",),
}
_ELSEWHERE = {
    "stable": {"stable"},
    "unstable": {"unstable"},
    "saddle": {"saddle", "unstable"},
    "neutral": {"other"},
}


def _right_names(point: Equilibrium) -> set[str]:
    """There are none if the analysis itself cannot say."""
    size, marker = len(point.state), marker_class(point)
    if marker == "undecided":
        return set()
    if size == 2:
        return {name.format(point.stability) for name in _IN_THE_PLANE.get(point.kind, ())}
    if point.kind is Kind.SEMI_STABLE:
        return {"half-stable", *(["stable"] if point.is_stable else [])}
    if size == 1 and point.kind not in (Kind.SINK, Kind.SOURCE) and not point.is_stable:
        return set()  # unstable on one side or on both
    return _ELSEWHERE[marker]


def _described(point: Equilibrium) -> str:
    stability = f" ({point.stability})" if point.kind in (Kind.SINK, Kind.SOURCE) else ""
    return f"{point.label}{stability} at {wording.point(point.state)}"


def _named(name: str, point: Equilibrium) -> tuple[Status, str]:
    right = _right_names(point)
    if not right:
        return "unjudged", f"is in the right place, but its kind cannot be checked: {_described(point)}."
    if name in right:
        return "right", f"is right: the {_described(point)}."
    return "wrong", f"is in the right place, but you called it “{name}”. It is the {_described(point)}."


def _unmatched(found: Analysis, mark: Floats, points: Floats, curves: list[Floats]) -> tuple[Status, str]:
    if is_near(mark[None], curves, _TOLERANCE)[0]:
        return "unjudged", "is in the right place, on a curve of equilibria. Its kind is not checked."
    if not is_inside(mark):
        return "unjudged", "is outside the picture."
    if len(points) and is_near(mark[None], [points], _TOLERANCE)[0]:
        return "wrong", "is a second mark on the same equilibrium."
    if found.equilibria.complete:
        return "wrong", "is not near an equilibrium."
    return "unjudged", "is near no equilibrium that was found, but the search may be incomplete."


def check_equilibria(found: Analysis, sketch: Sketch) -> Verdict:
    picture, verdict = picture_of(found), Verdict()
    # Those on a conserved level depend on a seed, which is no part of the question.
    isolated = () if found.level else found.equilibria.points
    places = in_picture(found, np.array([point.state for point in isolated]))
    shown = np.flatnonzero(np.isfinite(places).all(axis=1))  # a log axis has no 0
    points, places = [isolated[i] for i in shown], places[shown]
    curves = [piece for curve in found.equilibria.curves for piece in pieces(in_picture(found, curve))]
    marks = picture.scaled([stroke.points[0] for stroke in sketch.strokes])
    if found.system.size == 1:  # only the height counts
        marks[:, 0] = picture.scaled([phase_line_time(found), 0])[0, 0]
    distances = np.linalg.norm(marks[:, None] - places, axis=2)
    # Equilibria can coincide in a projection, so within reach the right name counts for more than the place.
    misnamed = np.array([[s.name not in _right_names(p) for p in points] for s in sketch.strokes], bool)
    misnamed &= found.system.size > 2
    costs = np.where(distances <= _TOLERANCE, distances + _TOLERANCE * misnamed.reshape(distances.shape), 1e3)
    pairs = {
        i: j for i, j in zip(*linear_sum_assignment(costs), strict=True) if distances[i, j] <= _TOLERANCE
    }
    for i, stroke in enumerate(sketch.strokes):
        status, words = (
            _named(stroke.name, points[pairs[i]])
            if i in pairs
            else _unmatched(found, marks[i], places, curves)
        )
        verdict.lines.append((status, f"Mark {i + 1} {words}"))
    missed = [j for j in np.flatnonzero(is_inside(places)) if j not in pairs.values()]
    verdict.lines += [("missed", f"You missed the {_described(points[j])}.") for j in missed[:_MOST_MISSED]]
    if len(missed) > _MOST_MISSED:
        verdict.lines.append(("missed", f"You missed {len(missed) - _MOST_MISSED} more, which are boxed."))
    verdict.missed = [picture.plotted(places[j : j + 1]) for j in missed]
    if any(is_inside(curve).any() for curve in curves) and not is_near(marks, curves, _TOLERANCE).any():
        verdict.lines.append(("missed", "You missed a whole curve of equilibria, which is dotted."))
    if found.equilibria.surface:
        verdict.lines.append(
            ("unjudged", "Equilibria fill a whole surface here, and marks on it cannot be checked.")
        )
    if not verdict.lines:
        proved = found.equilibria.complete
        words = "There is no equilibrium in this picture." if proved else "No equilibrium was found here."
        verdict.lines.append(("right" if proved else "unjudged", words))
    return verdict
