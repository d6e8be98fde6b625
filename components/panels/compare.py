"""The Compare tab: two to four variants under the same sliders and seeds, side by side or overlaid."""

from typing import Any

from dash import Input, Output, callback, html

from components import wording
from components.analysis import DRAG, REST, Analysis
from components.captions import caption
from components.commands import Picked, Reply, command
from components.diagrams import diagram_tools, first_view, fits, obstacle
from components.fate_sentences import fate_sentence
from components.figures.diagram import diagram_figure
from components.figures.portrait import overlaid_traces, portrait_figure, portrait_traces
from components.figures.series import series_figure, series_traces
from components.figures.traces import Figure, Trace, plain, variant_colour
from components.hiding import hides_fates
from components.jobs import diagram_jobs
from components.library import entry_of
from components.opening import system_for
from components.panels import feeding
from components.panels.bifurcations import diagram_key
from components.panels.explore import axis_tools, seed_tools, time_tools
from components.pictures import Drawn, picture
from components.scene import MAX_VARIANTS, Scene, Setting
from components.variants import (
    analyse_variants,
    common_diagram,
    first_variants,
    next_variant,
    variant_scene,
    variant_title,
)
from components.widgets import (
    Widget,
    attributes,
    button,
    labelled,
    number_box,
    plot,
    segments,
    select,
    switch,
)
from dynamics._text import name_label

_SHARED = "@shared"


def layout() -> html.Div:
    plots = [plot(f"variant-{i}", f"Variant {letter}") for i, letter in enumerate("ABCD")]
    stage = [
        html.Div(id="compare-tools", className="stack"),
        html.Div(plots, id="gallery", className="gallery"),
        Widget("Progress"),
        Widget("Regions"),
        Widget("Warnings"),
        html.Div(id="compare-words"),
    ]
    section = html.Section(stage, className="panel stage", **attributes(aria_label="Variants"))
    return html.Div([section, feeding.layout()], id="compare", className="view")


def _card(scene: Scene, index: int, variant: Setting) -> html.Div:
    letter, system = "ABCD"[index], system_for(variant_scene(scene, variant))
    parts: list[Any] = [html.B(letter)]
    for name, choice in entry_of(scene).choices.items():
        options = [(_SHARED, f"shared {name}"), *((option, option) for option in choice.options)]
        bound = {"value": variant.choices.get(name, _SHARED), "argument": {"index": index, "name": name}}
        parts.append(select(None, f"{name} of variant {letter}", options, action="set-variant", **bound))
    shared = [(name, name_label(name)) for name in system.parameter_names if name not in variant.parameters]
    label = f"Give variant {letter} a value of its own"
    parts.append(
        select(
            None, label, [("", "Own value of…"), *shared], action="toggle-value", argument={"index": index}
        )
    )
    if len(scene.compare.variants) > 2:
        parts.append(
            button("✕", "remove-variant", index, label=f"Remove variant {letter}", className="sign last")
        )
    values = []
    for name in variant.parameters:
        box = number_box(
            ["compare", "variants", index, "parameters", name], f"{name_label(name)} of variant {letter}"
        )
        share = button(
            "↺",
            "toggle-value",
            {"index": index, "value": name},
            label=f"Share {name_label(name)} again",
            className="sign",
        )
        values.append(labelled(name_label(name), box, share))
    colour = {"borderColor": f"var({variant_colour(index)})"}
    return html.Div(
        [html.Div(row, className="toolbar") for row in (parts, values) if row],
        className="variant",
        style=colour,
    )


def tools(scene: Scene) -> list[Any]:
    if scene.tab != "compare":
        return []
    system, compare = system_for(scene), scene.compare
    shows = [("portraits", "Portraits"), ("series", "Time series"), ("diagrams", "Diagrams")]
    row = [
        segments(["compare", "show"], "What to compare", shows),
        segments(["compare", "overlaid"], "Arrangement", [(False, "Side by side"), (True, "Overlaid")]),
        button("Add a variant", "add-variant", disabled=len(compare.variants) >= MAX_VARIANTS),
        feeding.switch_button(scene),
    ]
    home = button("⌂", "reset-view", label="Fit the window to all variants")
    more = {
        "portraits": [
            html.Div(
                [*axis_tools(scene, system), *time_tools(system), home, seed_tools()], className="toolbar"
            )
        ],
        "series": [
            html.Div([*time_tools(system), switch(["view", "series_log"], "log")], className="toolbar")
        ],
        "diagrams": diagram_tools(scene, brief=True),
    }[compare.show]
    cards = html.Div([_card(scene, i, variant) for i, variant in enumerate(compare.variants)], id="variants")
    return [html.Div(row, className="toolbar"), cards, *more]


def _traces(scene: Scene, all_found: list[Analysis]) -> list[list[Trace]]:
    """One list for each plot."""
    portraits = scene.compare.show == "portraits"
    if not scene.compare.overlaid:
        return [
            portrait_traces(found, small=True) if portraits else series_traces(found) for found in all_found
        ]
    draw_one = overlaid_traces if portraits else series_traces
    return [
        [
            trace | {"name": f"{'ABCD'[i]}: {trace['name']}" if "name" in trace else None}
            for i, found in enumerate(all_found)
            for trace in draw_one(found, variant_colour(i))
        ]
    ]


def compared_traces(scene: Scene) -> dict[str, list[Trace]]:
    if scene.compare.show == "diagrams":
        return {}
    return {f"variant-{i}": data for i, data in enumerate(_traces(scene, analyse_variants(scene, DRAG)))}


def _diagrams(scene: Scene) -> list[Figure]:
    diagram, overlaid = scene.diagram or first_view(scene), scene.compare.overlaid
    scenes = [variant_scene(scene, variant) for variant in scene.compare.variants]
    if not all(fits(diagram, one) for one in scenes):
        return []
    diagram = common_diagram(scene, diagram)
    jobs = [diagram_jobs(one, one, diagram) for one in scenes]
    if overlaid and all("view" in own[-1] for own in jobs):  # shadings and clouds of dots cannot share a plot
        marks = [{"colour": variant_colour(i), "letter": letter} for i, letter in enumerate("ABCD")]
        jobs = [[own[-1] | {"variant": mark} for own, mark in zip(jobs, marks, strict=False)]]
    figures = [diagram_figure(system_for(one), diagram, own) for one, own in zip(scenes, jobs, strict=False)]
    for figure in figures:
        figure["layout"]["meta"]["shares_height"] = len(figures) > 1
    return figures


def _varied(scene: Scene) -> list[str]:
    shown = scene.diagram if scene.compare.show == "diagrams" else None
    return [axis.name for axis in shown.vary] if shown else []


def _held(scene: Scene) -> dict[str, float | str]:
    values: dict[str, float | str] = {**scene.choices, **scene.parameters}
    return {name: value for name, value in values.items() if name not in _varied(scene)}


def _remarks(scene: Scene, variants: list[Setting]) -> list[html.P]:
    """Why a control does nothing, or why the pictures do not differ."""
    remarks = []
    own = [name for name in _held(scene) if all(name in {*v.choices, *v.parameters} for v in variants)]
    if own:
        names = wording.listed(map(name_label, own))
        remarks.append(
            html.P(f"Every variant has its own {names}: the shared setting is unused.", className="quiet")
        )
    first, *others = (_held(variant_scene(scene, variant)) for variant in variants)
    if all(other == first for other in others):
        aside = f", apart from {wording.listed(map(name_label, _varied(scene)))}" if _varied(scene) else ""
        words = f"The variants are alike{aside}. Choose “Own value of…” to give one another value."
        remarks.append(html.P(words, className="caution"))
    return remarks


def _titled(figure: Figure, title: str, colour: str) -> Figure:
    layout = figure["layout"]
    layout["meta"]["title"] = title
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    layout["annotations"] = [
        {"text": plain(title), "showarrow": False, "font": {"color": colour, "weight": 700}, **place}
    ]
    layout["margin"] = layout["margin"] | {"t": 24}
    return figure


def _draw(scene: Scene) -> Drawn:
    variants = scene.compare.variants or [Setting()]
    if scene.compare.show == "diagrams":
        figures = _diagrams(scene)
        if not figures:
            reason = obstacle(scene) or "A variant lacks the diagram's parameter or variable."
            return feeding.figures(scene), html.P(reason, className="caution")
        words = html.Div(
            diagram_key(scene.diagram) if scene.diagram and len(figures) > 1 else [],
            className="toolbar quiet",
        )
    else:
        all_found = analyse_variants(scene, REST)
        pairs = zip(all_found, _traces(scene, all_found), strict=False)
        if scene.compare.show == "portraits":
            figures = [portrait_figure(found, data, small=len(all_found) > 1) for found, data in pairs]
        else:
            figures = [series_figure(all_found, data) for _, data in pairs]
        fates = [
            html.Span([html.B("ABCD"[i]), " ", fate_sentence(f, f.fates[0])])
            for i, f in enumerate(all_found)
            if f.fates and not hides_fates(scene)
        ]
        words = html.Div(fates, className="toolbar")
    titles = [variant_title(i, variant) for i, variant in enumerate(variants)]
    for i, one in enumerate(figures):
        if len(figures) == len(variants):
            shown = variant_scene(scene, variants[i])
            _titled(one, titles[i], variant_colour(i))["layout"]["meta"]["caption"] = caption(
                shown, _held(shown)
            )
        else:
            one["layout"]["meta"]["caption"] = [*caption(scene, _held(scene)), *({"text": t} for t in titles)]
    named = {f"variant-{i}": one for i, one in enumerate(figures)}
    return named | feeding.figures(scene), [words, *_remarks(scene, variants)]


@callback(
    Output("compare-picture", "data"),
    Output("compare-words", "children"),
    Input("compare-request", "data"),
    prevent_initial_call=True,
)
def draw(stored: Any) -> tuple[dict[str, Any], Any]:
    return picture(stored, _draw)


def _with_variants(scene: Scene, variants: list[Setting]) -> Reply:
    return Reply(changes={"compare": scene.compare.model_copy(update={"variants": variants[:MAX_VARIANTS]})})


@command
def fill_tab(scene: Scene, _: None) -> Reply:
    """The first diagram and the first variants, for a scene that has none yet."""
    variants = scene.compare.variants or (first_variants(scene) if scene.tab == "compare" else [])
    changes: dict[str, Any] = {
        "diagram": scene.diagram or first_view(scene),
        "compare": scene.compare.model_copy(update={"variants": variants}),
    }
    if variants != scene.compare.variants:
        changes["view"] = scene.view.model_copy(update={"fitted": True})
    return Reply(changes=changes, keep_message=True)


@command
def add_variant(scene: Scene, _: None) -> Reply:
    return _with_variants(scene, [*scene.compare.variants, next_variant(scene, scene.compare.variants)])


@command
def remove_variant(scene: Scene, index: int) -> Reply:
    return _with_variants(scene, [variant for i, variant in enumerate(scene.compare.variants) if i != index])


def _with_part(scene: Scene, index: int, part: str, name: str, value: Any) -> Reply:
    """Give one variant a choice or a value of its own, or with None let it share the scene's."""

    def changed(variant: Setting) -> Setting:
        own = {key: one for key, one in (getattr(variant, part) | {name: value}).items() if one is not None}
        return variant.model_copy(update={part: own})

    return _with_variants(
        scene, [changed(v) if i == index else v for i, v in enumerate(scene.compare.variants)]
    )


@command
def set_variant(scene: Scene, picked: Picked) -> Reply:
    return _with_part(
        scene, picked.index, "choices", picked.name, None if picked.value == _SHARED else picked.value
    )


@command
def toggle_value(scene: Scene, picked: Picked) -> Reply:
    variant = dict(enumerate(scene.compare.variants)).get(picked.index, Setting())
    shared = variant_scene(scene, variant).parameters.get(picked.value)
    return _with_part(
        scene,
        picked.index,
        "parameters",
        picked.value,
        None if picked.value in variant.parameters else shared,
    )
