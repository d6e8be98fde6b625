"""What the check of a sketch says. assets/exercises/values.mjs checks bifurcation values."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from components.analysis import Analysis
from components.figures.layers import placed
from components.figures.portrait import phase_line_time
from components.marking.curves import Picture
from dynamics._arrays import Floats

Status = Literal["right", "wrong", "missed", "unjudged"]


@dataclass
class Verdict:
    """Sentences, and what to lay over the sketch: points or curves, of shape (k, 2), as the plot has them."""

    lines: list[tuple[Status, str]] = field(default_factory=list)
    missed: list[Floats] = field(default_factory=list)
    true_orbits: list[Floats] = field(default_factory=list)


def picture_of(found: Analysis) -> Picture:
    """With one variable, time runs across."""
    axes = found.axes
    if found.system.size > 1:
        return Picture(axes.ranges, axes.log)
    return Picture(((2 * phase_line_time(found), found.scene.view.until), *axes.ranges), (False, *axes.log))


def in_picture(found: Analysis, states: Floats) -> Floats:
    columns = placed(found.axes, states.reshape(-1, found.system.size))
    across = [np.full(len(columns[0]), phase_line_time(found))] * (found.system.size == 1)
    return picture_of(found).scaled(np.column_stack([*across, *columns]))
