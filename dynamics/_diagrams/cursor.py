"""All that one slice of a diagram hands to the next: the queue, the visited set, and the work spent."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, ValidationError

from dynamics._continuation import History, Locus, Region, StartingPoint
from dynamics._diagrams.packing import Count, DamagedError, Number, Stored
from dynamics._diagrams.result import Content
from dynamics._diagrams.tasks import (
    AnyTask,
    Axis,
    CurveFrom,
    CyclesAt,
    CyclesFrom,
    CyclesFromHopf,
    Line,
    Scatter,
    Stage,
    Task,
)
from dynamics._diagrams.visited import Visited

MOST_CYCLE_LINES = 10

# Characters in all the cycles that wait their turn. Each request carries them.
_CROWDED, _WAITING = 40_000, 250_000

Account = Literal["equilibria", "cycles", "line"]


class Cursor(Stored):
    """`line` is the present line across a plane, and `cycle_lines` are all those for cycles."""

    queue: Annotated[list[Annotated[AnyTask, Field(discriminator="do")]], Field(max_length=600)] = []
    visited: Visited = Visited({})
    line: Line | None = None
    cycle_lines: Annotated[list[tuple[Axis, Number]], Field(max_length=MOST_CYCLE_LINES)] = []
    spent: dict[Account, Count] = {}
    contents: Annotated[list[Content], Field(max_length=4)] = []  # of the slices so far
    progress: Annotated[float, Field(ge=0, le=1)] = 0.0

    def is_for_cycles(self, task: Task) -> bool:
        on_their_line = task.on_line and self.line is not None and self.line.cycles
        return on_their_line or task.stage > Stage.LINES_FOR_EQUILIBRIA

    def push(self, task: AnyTask, urgent: bool = False) -> bool:
        """Queue a task, if `urgent` before its equals. False if that crowds one out."""
        place = (bisect_left if urgent else bisect_right)(
            self.queue, task.order, key=lambda other: other.order
        )
        self.queue.insert(place, task)
        alike = [other for other in self.queue if type(other) is type(task) and other.on_line == task.on_line]
        if len(alike) > task.room:
            self.remove(alike[-1])
        elif type(task) is CyclesFrom and self._load() > _WAITING:
            self.remove(max(self._waiting_cycles(), key=lambda other: other.cycle.characters))
        else:
            return True
        return False

    def pop(self) -> AnyTask:
        """The next task. Waiting cycles go before the search for more if they take up much room."""
        task = self.queue[0]
        waiting = self._waiting_cycles() if type(task) is CyclesAt else []
        if waiting and (len(waiting) > CyclesFrom.room / 2 or self._load() > _CROWDED):
            task = waiting[0]
        self.remove(task)
        return task

    def remove(self, task: Task) -> None:
        self.queue = [other for other in self.queue if other is not task]

    def _waiting_cycles(self) -> list[CyclesFrom]:
        return [task for task in self.queue if type(task) is CyclesFrom and not task.history]

    def _load(self) -> int:
        return sum(task.cycle.characters for task in self._waiting_cycles())


def _start_fits(start: StartingPoint, region: Region) -> bool:
    parameters = len(region.names)
    return (
        len(start.point) == region.size + parameters
        and (start.locus is Locus.EQUILIBRIUM) == (parameters == 1)
        and 0 <= (start.axis or 0) < parameters
        and 0 <= start.invader < region.size
        and _face_fits(start.face, region, {Locus.EQUILIBRIUM: 0, Locus.HOPF: 2}.get(start.locus, 1))
    )


def _face_fits(face: int, region: Region, fewest_present: int) -> bool:
    if not 0 <= face < 2**region.size:
        return False
    present = region.present(face)
    return bool((present | region.problem.system.logged).all() and present.sum() >= fewest_present)


def _history_fits(history: History, region: Region) -> bool:
    periods_fit = all(1e-50 < period < 1e50 for period in (history.shortest_period, history.anchor_period))
    return periods_fit and 0 < history.step <= 1 and len(history.anchor) == len(region.names)


def _fits(task: AnyTask, region: Region) -> bool:
    """Kernels check no bounds. A packed cycle is checked when it is unpacked."""
    match task:
        case CurveFrom():
            return _start_fits(task.start, region)
        case Line():
            return len(region.names) == 2
        case CyclesFromHopf():
            return len(task.point) == len(region.low) and bool(region.holds(np.array(task.point)))
        case CyclesFrom():
            may_double = len(region.names) == 1 or not task.doubling
            return may_double and (task.history is None or _history_fits(task.history, region))
    return len(region.names) == 1 and (not isinstance(task, Scatter) or _face_fits(task.face, region, 1))


def read_cursor(stored: Mapping[str, Any], region: Region) -> Cursor:
    """It has been through the browser, so none of it is trusted."""
    try:
        cursor = Cursor.model_validate(stored)
    except ValidationError:
        raise DamagedError from None
    line = (
        region.line(cursor.line.axis, cursor.line.value)
        if cursor.line and _fits(cursor.line, region)
        else None
    )
    for task in cursor.queue:
        own = line if task.on_line else region
        if own is None or not _fits(task, own):
            raise DamagedError
    return cursor
