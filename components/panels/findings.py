"""The lists beside the portrait: equilibria, cycles, and the seeds with what becomes of each."""

import json
from typing import Any

import numpy as np
from dash import html

from components import wording
from components.analysis import Analysis
from components.figures.layers import marker_class, placed
from components.figures.portrait import phase_line_time
from components.panels.outside import outside
from components.panels.workings import workings
from components.scene import MAX_SEEDS, TIME
from components.widgets import Widget, attributes, button, labelled, number_box, swatch
from dynamics._equilibria import Equilibrium, Kind
from dynamics._fates import Fate, FateKind
from dynamics._flow import Outcome
from dynamics._periodic import Cycle
from dynamics._stability import Stability
from dynamics._system import System
from dynamics._text import name_label

_MOST_LISTED = 40
_FATES = {
    FateKind.CLOSED_ORBIT: "Goes round a closed orbit for ever.",
    FateKind.QUASI_PERIODIC: "Winds round a torus, and never quite repeats.",
    FateKind.DRIFT: "Runs off without bound.",
    FateKind.BLOW_UP: "Blows up.",
    FateKind.LEFT_DOMAIN: "Reaches a point where the equations are not defined.",
    FateKind.UNSETTLED: "Has not settled.",
}
_TIME_DEPENDENT = (
    "The equations contain {t}, so the flow itself keeps changing: there are no equilibria, nullclines or "
    "limit cycles to show. The arrows are those at {t} = 0."
)


def _caution(text: str) -> html.P:
    return html.P(text, className="caution")


def _eigenvectors(point: Equilibrium, columns: int) -> html.Tr:
    """They unfold when the equilibrium has the focus."""
    lines = [
        f"eigenvector for {wording.spectrum([value])}: {wording.point(vector.real)}"
        + (f" ± {wording.point(vector.imag)}i" if value.imag else "")
        for value, vector in zip(point.eigenvalues, point.eigenvectors.T.round(12), strict=True)
        if value.imag >= 0
    ]
    return html.Tr(html.Td([html.Small(line) for line in lines], colSpan=columns), className="eigenvectors")


def _equilibrium_row(found: Analysis, point: Equilibrium) -> html.Tbody:
    """Beyond the plane there is no room for a third column, so the eigenvalues go under the state."""
    where = [
        float(column[0]) if np.isfinite(column[0]) else None
        for column in placed(found.axes, point.state[None])
    ]
    kind: list[Any] = [html.Span(className=f"marker {marker_class(point)}"), point.label]
    if point.saddle_index:
        kind.append(html.Small(f"saddle index {wording.number(point.saddle_index, 3)}"))
    state, eigenvalues = wording.point(point.state), wording.spectrum(point.eigenvalues)
    if point.kind is Kind.NON_SMOOTH:
        eigenvalues = "none"
    cells = [kind, state, eigenvalues] if found.system.size < 3 else [kind, [state, html.Small(eigenvalues)]]
    rows = [html.Tr([html.Td(cell) for cell in cells])]
    if found.system.size > 1 and point.kind is not Kind.NON_SMOOTH:
        rows.append(_eigenvectors(point, len(cells)))
    ring = attributes(
        data_point=json.dumps(where if found.system.size > 1 else [phase_line_time(found), *where])
    )
    return html.Tbody(rows, tabIndex=0, **ring)


def _equilibria(found: Analysis) -> list[Any]:
    if not found.system.autonomous:
        return [
            html.H2("Equilibria"),
            _caution(_TIME_DEPENDENT.format(t=name_label(found.system.model.independent))),
        ]
    equilibria = found.equilibria
    status = "proved complete in the window" if equilibria.complete else "may be incomplete"
    parts: list[Any] = [html.Div([html.H2("Equilibria"), html.Small(status)], className="heading")]
    parts += outside(found)
    if equilibria.points:
        state = f"({', '.join(map(name_label, found.system.names))})"
        titles = (
            ["kind", state, "eigenvalues"] if found.system.size < 3 else ["kind", f"{state} and eigenvalues"]
        )
        rows = [_equilibrium_row(found, point) for point in equilibria.points[:_MOST_LISTED]]
        parts.append(html.Table([html.Thead(html.Tr([html.Th(title) for title in titles])), *rows]))
    if len(equilibria.points) > _MOST_LISTED:
        parts.append(html.Small(f"And {len(equilibria.points) - _MOST_LISTED} more, which the plot shows."))
    if found.level:
        words = f"A total is conserved. These are for the selected orbit's level: {found.level.equations}."
        parts.append(_caution(words))
    if equilibria.surface:
        parts.append(_caution("Equilibria fill a whole surface, which is not drawn in full."))
    elif equilibria.curves:
        words = "Every point of the thick dotted curve is an equilibrium."
        parts.append(html.Small(words) if found.level else _caution(words))
    elif not equilibria.points:
        parts.append(html.Small("There are none here." if equilibria.complete else "None was found."))
    return parts


def _cycle(system: System, number: int, cycle: Cycle) -> html.Li:
    def least(i: int) -> str:
        exponent = cycle.log10_min[i]
        return wording.power_of_ten(exponent) if np.isfinite(exponent) else wording.number(cycle.min[i], 3)

    extremes = [
        f"{name_label(name)} {least(i)} to {wording.number(top, 3)}"
        if top or cycle.min[i]
        else f"{name_label(name)} = 0"
        for i, (name, top) in enumerate(zip(system.names, cycle.max, strict=True))
    ]
    multipliers = [
        wording.spectrum([z]) if abs(exponent) < 300 else wording.power_of_ten(exponent)
        for z, exponent in zip(cycle.multipliers, cycle.log10_multipliers, strict=True)
        if z.imag >= 0
    ]
    dash = {Stability.STABLE: "", Stability.UNSTABLE: "dash"}.get(cycle.stability, "dot")
    head = f" Cycle {number}: {cycle.stability}, period {wording.number(cycle.period, 5)}"
    details = [html.Small(f"multipliers {', '.join(multipliers)}"), html.Small("; ".join(extremes))]
    return html.Li([swatch("--cycle", dash), head, *details], className="finding")


def _cycles(found: Analysis) -> list[Any]:
    parts: list[Any] = []
    if found.cycles.cycles:
        parts.append(
            html.Ul([_cycle(found.system, i + 1, cycle) for i, cycle in enumerate(found.cycles.cycles)])
        )
    if found.cycles.closed_orbits:
        parts.append(html.Small("There is a family of closed orbits. None of them is a limit cycle."))
    if found.cycles.cut_short:
        parts.append(html.Small("The search for cycles was cut short, so some may be missing."))
    return [html.H2("Limit cycles"), *parts] if parts else []


def fate_sentence(found: Analysis, fate: Fate) -> str:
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


def _seed(found: Analysis, index: int) -> html.Li:
    system, title = found.system, f"orbit {index + 1}"
    boxes = [
        labelled(
            name_label(name),
            number_box(
                ["seeds", index, name],
                f"Start of {name_label(name)} for {title}",
                low=0 if is_population else None,
            ),
        )
        for name, is_population in zip(system.names, system.is_population, strict=True)
    ]
    t = name_label(found.system.model.independent)
    if TIME in found.scene.seeds[index]:
        boxes.append(
            labelled(f"at {t}", number_box(["seeds", index, TIME], f"Starting time of {title}", low=0))
        )
    stops = [
        f" At {t} = {wording.number(orbit.times[-1])}: {orbit.outcome.message}"
        for orbit in found.orbits[index]
        if orbit.outcome is not Outcome.FINISHED
    ]
    return html.Li(
        [
            Widget("Toggle", path=["selected"], value=index, label=f"Select {title}"),
            html.Div(boxes, className="coordinates"),
            button("✕", "remove-seed", index, label=f"Remove {title}", className="sign"),
            html.P([fate_sentence(found, found.fates[index]), html.Span(stops, className="quiet")]),
        ],
        className="finding seed",
    )


def _seeds(found: Analysis) -> list[Any]:
    add = button(
        "Add a seed", "add-seed", MAX_SEEDS, className="link", title="Add a seed, and type its place"
    )
    seeds = [_seed(found, i) for i in range(len(found.starts))]
    hint = "Click the plot to start an orbit there."
    return [html.Div([html.H2("Orbits"), add], className="heading"), html.Ul(seeds), html.Small(hint)]


def findings(found: Analysis) -> list[Any]:
    """Always two blocks, so that a box being typed in keeps its place in the page."""
    blocks = [[*workings(found), *_equilibria(found), *_cycles(found)], _seeds(found)]
    return [html.Div(block, className="stack scrolling") for block in blocks]
