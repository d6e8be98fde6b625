"""What the model has beyond the edges of the picture, each with a button that brings it in."""

from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from components import wording
from components.analysis import Analysis
from components.hiding import hidden_answers
from components.scene import LARGEST
from components.widgets import button
from dynamics._arrays import Floats
from dynamics._equilibria import Equilibrium
from dynamics._framing import equilibria_beyond
from dynamics._problem import Problem
from dynamics._system import System

_MOST_LISTED = 2


@lru_cache(64)
def _beyond(system: System, parameters: bytes, window: bytes) -> tuple[Equilibrium, ...]:
    values, ends = np.frombuffer(parameters).copy(), np.frombuffer(window).reshape(-1, 2).copy()
    return equilibria_beyond(Problem(system, values, ends))


def _is_hidden(found: Analysis, bounds: Floats) -> bool:
    """Whether a box, of shape (2, n), misses the picture or holds all of it.

    A logarithmic axis has no place for 0 at any zoom, so that does not count.
    """
    around = True
    for i, (low, high), log in zip(found.axes.indices, found.axes.ranges, found.axes.log, strict=True):
        least, most = bounds[:, i]
        low, high = (10.0 ** min(end, 300) for end in (low, high)) if log else (low, high)
        if (most < low and not (log and most == 0)) or least > high:
            return True
        around &= least < low and most > high
    return around


def _things(found: Analysis) -> list[tuple[str, Floats]]:
    """A name and a box for each, the stable ones first."""
    problem = found.level.problem if found.level else found.problem
    beyond = _beyond(problem.system, problem.parameters.tobytes(), problem.window.tobytes())
    points = [point for point in found.equilibria.points if _is_hidden(found, np.tile(point.state, (2, 1)))]
    points += [found.level.within(point) if found.level else point for point in beyond]
    things = [
        (not point.is_stable, f"{point.label} {wording.point(point.state)}", np.tile(point.state, (2, 1)))
        for point in points
    ]
    for i, cycle in enumerate(() if "cycles" in hidden_answers(found.scene) else found.cycles.cycles):
        if _is_hidden(found, bounds := np.array([cycle.min, cycle.max])):
            things.append((False, f"cycle {i + 1}", bounds))
    things.sort(key=lambda thing: thing[0])
    return [(name, bounds) for _, name, bounds in things if np.abs(bounds).max() < LARGEST / 2]


def _show(found: Analysis, words: str, bounds: Floats) -> html.Button:
    region = dict(zip(found.system.names, bounds.T.tolist(), strict=True))
    return button(words, "show-region", region, className="link", title="Widen the picture to show this")


def outside(found: Analysis) -> list[Any]:
    things = _things(found) if found.system.autonomous else []
    links = [_show(found, name, bounds) for name, bounds in things[:_MOST_LISTED]]
    if rest := [bounds for _, bounds in things[_MOST_LISTED:]]:
        whole = np.array([np.min(rest, axis=(0, 1)), np.max(rest, axis=(0, 1))])
        links.append(_show(found, "others", whole))
    return [html.P(["Outside the picture:", *links], className="outside")] if links else []
