"""A diagram, computed a slice at a time by a server that remembers nothing between slices."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from dynamics._continuation import Region
from dynamics._diagrams.context import Context
from dynamics._diagrams.cursor import Account, Cursor, read_cursor
from dynamics._diagrams.cycles import follow_from_cycle, follow_from_hopf, search_cycles_at
from dynamics._diagrams.emptiness import explain_emptiness
from dynamics._diagrams.equilibria import follow_from, queue_searches, scatter, search_at
from dynamics._diagrams.levels import cycle_levels, cycle_lines
from dynamics._diagrams.result import Content, Diagram
from dynamics._diagrams.tasks import (
    AnyTask,
    CurveFrom,
    CyclesAt,
    CyclesFrom,
    CyclesFromHopf,
    EquilibriaAt,
    Line,
    Scatter,
    Task,
)
from dynamics._model import Range
from dynamics._problem import Problem
from dynamics._work import Budget, limited

_SLICE_WORK = 30_000  # a frame may have to wait for one slice
_FIRST_SLICE_WORK = 300_000  # it may go on this long to have something to draw
_CYCLE_TASK_WORK = 2_000_000  # one that takes longer is abandoned, lest it hold up a worker
_ALLOWANCES: dict[Account, int] = {"equilibria": 30_000_000, "cycles": 12_000_000, "line": 900_000}
_ALMOST_DONE = 0.99

_OUT_OF_WORK = "The search for {} reached its limit of work, so some {} may be missing."
_SINGULAR = "The equations are singular at some solutions, which could not be followed."


@dataclass(frozen=True)
class DiagramSlice:
    """`found` is new in this slice. `cursor` is plain JSON data for the next call, or None at the end."""

    found: Diagram
    cursor: dict[str, Any] | None
    progress: float
    contents: Collection[Content]  # of the whole diagram so far


def _begin(context: Context) -> None:
    """Queue the first tasks of a diagram, or of a line across one."""
    region, has_cycles = context.region, context.region.size > 1 and (not context.line or context.line.cycles)
    if len(region.names) == 1:
        queue_searches(context)
        for value in cycle_levels(region, bool(context.line)) if has_cycles else ():
            context.push(CyclesAt(value=value))
        return
    for values in zip_longest(*(levels.tolist() for levels in context.levels)):
        for axis, value in enumerate(values):
            if value is not None:
                context.push(Line(axis=axis, value=value))
    for axis, value in cycle_lines(region) if has_cycles else ():
        context.cursor.cycle_lines.append((axis, value))
        context.push(Line(axis=axis, value=value, cycles=True))


_RUNNERS: dict[type[Task], Callable[[Context, Any], None]] = {
    EquilibriaAt: search_at,
    Scatter: scatter,
    CurveFrom: follow_from,
    Line: lambda context, line: _begin(context.open_line(line)),
    CyclesAt: search_cycles_at,
    CyclesFromHopf: follow_from_hopf,
    CyclesFrom: follow_from_cycle,
}


def _run(context: Context, task: AnyTask) -> None:
    """Carry out a task if its accounts allow, and charge it to them."""
    cursor, for_cycles = context.cursor, context.cursor.is_for_cycles(task)
    accounts: list[Account] = (
        ["equilibria"] if not for_cycles else ["cycles", "line"] if task.on_line else ["cycles"]
    )
    allowed = all(cursor.spent.get(account, 0) <= _ALLOWANCES[account] for account in accounts)
    with limited(_CYCLE_TASK_WORK if for_cycles else math.inf) as work:
        try:
            if allowed:
                _RUNNERS[type(task)](context.on(cursor.line if task.on_line else None), task)
        except np.linalg.LinAlgError:
            context.warn(_SINGULAR)
    for account in accounts:
        cursor.spent[account] = min(cursor.spent.get(account, 0) + int(work.spent), 10**9)
    if work.exhausted or not allowed:
        context.warn(
            _OUT_OF_WORK.format(accounts[0], "branches" if len(context.whole.names) == 1 else "curves")
        )


def advance_diagram(
    problem: Problem, vary: Mapping[str, Range], stored: Mapping[str, Any] | None
) -> DiagramSlice:
    """The next slice of a diagram: equilibria, then cycles. Begin with no cursor."""
    region = Region.of(problem, vary)
    cursor = Cursor() if stored is None else read_cursor(stored, region)
    context, patience = (
        Context(region, cursor, [], Budget(_SLICE_WORK)),
        Budget(_FIRST_SLICE_WORK if stored is None else 0),
    )
    with np.errstate(all="ignore"):
        if stored is None:
            _begin(context)
        for_cycles = bool(cursor.queue) and cursor.is_for_cycles(cursor.queue[0])
        # The equilibria are shown before any cycle is begun.
        while cursor.queue and cursor.is_for_cycles(cursor.queue[0]) == for_cycles:
            if context.budget.exhausted and (
                patience.exhausted or any(part.stretches for part in context.found)
            ):
                break
            _run(context, cursor.pop())
    found = sum(context.found, Diagram())
    cursor.contents = sorted({*cursor.contents, *found.contents})
    if not cursor.queue:
        return DiagramSlice(
            found + Diagram(notes=explain_emptiness(region, cursor.contents)), None, 1.0, cursor.contents
        )
    spent = cursor.spent.get("equilibria", 0) + cursor.spent.get("cycles", 0)
    share = spent / (spent + sum(task.usual_work for task in cursor.queue))
    cursor.progress = min(max(cursor.progress, share), _ALMOST_DONE)
    return DiagramSlice(found, cursor.model_dump(mode="json"), cursor.progress, cursor.contents)


def diagram_slices(problem: Problem, vary: Mapping[str, Range]) -> Iterator[DiagramSlice]:
    step = advance_diagram(problem, vary, None)
    yield step
    while step.cursor is not None:
        step = advance_diagram(problem, vary, step.cursor)
        yield step


def equilibrium_diagram(problem: Problem, vary: Mapping[str, Range]) -> Diagram:
    """The slices that come before the cycles."""
    found = Diagram()
    for step in diagram_slices(problem, vary):
        found += step.found
        cursor = Cursor.model_validate(step.cursor or {})
        if cursor.queue and cursor.is_for_cycles(cursor.queue[0]):
            break
    return found


def compute_diagram(problem: Problem, vary: Mapping[str, Range]) -> Diagram:
    """All the slices together."""
    return sum((step.found for step in diagram_slices(problem, vary)), Diagram())
