"""A diagram, computed a slice at a time by a server that remembers nothing between slices."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dynamics._diagrams.branches import BranchDrawer
from dynamics._diagrams.cursor import Cursor, read_cursor
from dynamics._diagrams.curves import CurveDrawer
from dynamics._diagrams.region import Region
from dynamics._diagrams.result import Diagram
from dynamics._diagrams.survey import Ledger
from dynamics._model import Range
from dynamics._system import Problem

SLICE_WORK = 50_000  # nominal microseconds
FIRST_SLICE_WORK = 200_000  # it may go on this long to have something to draw


@dataclass(frozen=True)
class Step:
    """`found` is new in this slice. `cursor` is plain JSON data for the next call, or None at the end."""

    found: Diagram
    cursor: dict[str, Any] | None
    progress: float


def _advance_equilibria(region: Region, cursor: Cursor, is_first: bool) -> tuple[Diagram, Cursor | None]:
    ledger, found = Ledger(), Diagram()
    drawer = (BranchDrawer if len(region.names) == 1 else CurveDrawer)(region, cursor, ledger)
    while not drawer.done:
        is_blank = is_first and not (found.branches or found.curves)
        if ledger.work >= (FIRST_SLICE_WORK if is_blank else SLICE_WORK):
            break
        ledger.work += 50
        if drawn := drawer.step():
            found += drawn
    found += Diagram(warnings=ledger.warnings)
    cursor.progress = max(cursor.progress, drawer.progress)
    return found, None if drawer.done else cursor


def advance_diagram(problem: Problem, vary: Mapping[str, Range], cursor: Mapping[str, Any] | None) -> Step:
    """The next slice of the diagram in one parameter or two. Begin with no cursor."""
    region = Region.of(problem, vary)
    with np.errstate(all="ignore"):
        found, following = _advance_equilibria(region, read_cursor(cursor, region), cursor is None)
    if following is None:
        return Step(found, None, 1.0)
    return Step(found, following.model_dump(mode="json", exclude_defaults=True), following.progress)


def compute_diagram(problem: Problem, vary: Mapping[str, Range]) -> Diagram:
    """All the slices together."""
    step = advance_diagram(problem, vary, None)
    diagram = step.found
    while step.cursor is not None:
        step = advance_diagram(problem, vary, step.cursor)
        diagram += step.found
    return diagram
