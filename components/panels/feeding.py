"""Feeding data in the Compare tab: each response function is fitted to it, and becomes a variant."""

from functools import lru_cache
from typing import Any

from dash import html

from components import wording
from components.commands import Mistake, Reply, Upload, command
from components.figures.traces import DASHES, Figure, axis, figure, line, markers, plain, variant_colour
from components.library import entry_of
from components.opening import open_scene
from components.scene import MAX_TEXT, MAX_VARIANTS, Feeding, Scene, Setting, Subject
from components.widgets import Widget, attributes, button, number_box, plot
from dynamics._errors import InputError
from dynamics._fitting.data import FeedingData, generate_feeding_data
from dynamics._fitting.fits import fit_responses
from dynamics._fitting.reading import read_feeding_data
from dynamics._fitting.table import MAX_BYTES
from dynamics._library.catalogue import catalogue, split_settings
from dynamics._library.defaults import rounded

_SYMBOLS = ("circle", "square", "diamond", "circle-x")
_read = lru_cache(8)(read_feeding_data)


def layout() -> html.Section:
    noise = ["compare", "feeding", "noise"]
    upload = {"command": "upload-feeding", "accept": ".csv,.tsv,.txt", "most": MAX_BYTES}
    text = {"id": "feeding-text", "path": ["compare", "feeding", "text"], "maxLength": MAX_TEXT}
    generate: list[Any] = [
        "Noise ±",
        number_box(noise, "Noise", low=0, high=1),
        button("Generate", "generate-feeding"),
    ]
    parts = [
        html.Div([html.H2("Feeding data"), button("Upload CSV…", "upload", upload)], className="heading"),
        html.Div(generate, className="labelled"),
        Widget(
            "TextBox",
            label="Prey density and intake: type or paste two columns",
            action="fit-feeding",
            **text,
        ),
        Widget("Mistake", place="feeding"),
        plot("fits", "The feeding data, and each response function fitted to it"),
        plot("residuals", "The residuals of each fit"),
    ]
    return html.Section(parts, id="feeding", className="panel aside", **attributes(aria_label="Feeding data"))


def switch_button(scene: Scene) -> html.Button:
    if scene.compare.feeding:
        return button("Hide the data", "set", [["compare", "feeding"], None], className="last")
    title = "Fit four response functions to the same data, and see the fates that they predict"
    return button("Fit feeding data…", "generate-feeding", title=title, className="last")


def _can_fit(scene: Scene) -> bool:
    return entry_of(scene).theory.fit is not None


def figures(scene: Scene) -> dict[str, Figure]:
    if scene.compare.feeding is None or not _can_fit(scene):
        return {}
    try:
        data = _read(scene.compare.feeding.fitted)
    except InputError:
        return {}
    curves, residuals = [], []
    for i, fit in enumerate(fit_responses(entry_of(scene), data)[:MAX_VARIANTS]):
        colour, name = variant_colour(i), plain(f"{fit.option}, rms {wording.number(fit.rms, 2)}")
        curves.append(line(fit.curve.T, colour, 1.8, DASHES[i], "f8", name=name))
        residuals.append(
            markers(
                [data.density, fit.residuals],
                "--paper",
                8,
                colour,
                _SYMBOLS[i],
                name=name,
                hoverinfo="y+name",
            )
        )
    curves.append(
        markers([data.density, data.intake], "--accent", 8, "--paper", name="data", hoverinfo="x+y")
    )
    across = axis("prey density", (0, 1.04 * float(data.density.max())), fixedrange=True)
    legend = {
        "x": 1,
        "xanchor": "right",
        "y": 0.02,
        "yanchor": "bottom",
        "itemclick": False,
        "bgcolor": "--clear",
        "font": {"size": 12},
    }
    zero = axis("residual", zeroline=True, zerolinecolor="--muted")
    return {
        "fits": figure(curves, "Fits", xaxis=across, yaxis=axis("intake"), showlegend=True, legend=legend),
        "residuals": figure(residuals, "Residuals", xaxis=across, yaxis=zero),
    }


def _written(data: FeedingData) -> str:
    return "density\tintake\n" + "".join(
        f"{x:.10g}\t{y:.10g}\n" for x, y in zip(data.density, data.intake, strict=True)
    )


def _skipped(data: FeedingData) -> str:
    return f"Lines without a pair of numbers were skipped: {', '.join(map(str, data.skipped[:20]))}."


def with_fits(scene: Scene, feeding: Feeding) -> tuple[Scene, str | None]:
    """The scene with a variant for each fit, in a model that declares one, and any caution about the fits."""
    if not _can_fit(scene):
        model = next(entry.id for entry in catalogue().values() if entry.theory.fit)
        scene = open_scene(Subject(model=model)).model_copy(update={"tab": "compare"})
    if scene.compare.feeding is None and scene.view.space:  # four small 3D views say less than four planes
        layers = scene.view.layers | dict.fromkeys(("field", "nullclines", "manifolds", "theory"), False)
        flat = {"space": False, "axes": [*scene.view.axes[1:], scene.view.axes[0]], "layers": layers}
        scene = scene.model_copy(update={"view": scene.view.model_copy(update=flat)})
    entry, data = entry_of(scene), _read(feeding.text)
    fits = fit_responses(entry, data)[:MAX_VARIANTS]
    settings = [split_settings(entry, fit.settings) for fit in fits]
    variants = [
        Setting(choices=c, parameters={name: rounded(v, 4) for name, v in values.items()})
        for c, values in settings
    ]
    cautions = [_skipped(data)] if data.skipped else []
    if not all(fit.determined for fit in fits):
        cautions.append("The data show too little of a bend to fix both a and b.")
    fitted = {"variants": variants, "feeding": feeding.model_copy(update={"fitted": feeding.text})}
    return scene.model_copy(update={"compare": scene.compare.model_copy(update=fitted)}), " ".join(
        cautions
    ) or None


def generated(feeding: Feeding) -> Feeding:
    data = generate_feeding_data(feeding.noise, seed=feeding.draw)
    short = FeedingData(data.density.round(4), data.intake.round(4))
    return feeding.model_copy(update={"text": _written(short), "draw": feeding.draw + 1})


def _fitted(scene: Scene, feeding: Feeding) -> Reply:
    fitted, caution = with_fits(scene, feeding)
    return Reply(changes=dict(fitted), message=caution)


@command
def generate_feeding(scene: Scene, _: None) -> Reply:
    return _fitted(scene, generated(scene.compare.feeding or Feeding()))


@command
def upload_feeding(scene: Scene, file: Upload) -> Reply:
    try:
        data = read_feeding_data(file.data)
    except InputError as error:
        raise InputError(f"{file.name[:80]}: {error}") from None
    reply = _fitted(scene, (scene.compare.feeding or Feeding()).model_copy(update={"text": _written(data)}))
    return reply.model_copy(update={"message": _skipped(data)}) if data.skipped else reply


@command
def fit_feeding(scene: Scene, _: None) -> Reply:
    """While the text has a mistake, the last good fits stay."""
    try:
        return _fitted(scene, scene.compare.feeding or Feeding())
    except InputError as error:
        return Reply(mistake=Mistake(text=str(error), place="feeding"))
