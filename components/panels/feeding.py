"""Feeding data in the Compare tab: each response function is fitted to it, and becomes a variant."""

from typing import Any

from dash import html

from components import wording
from components.commands import Mistake, Reply, Upload, command, showing
from components.figures.traces import DASHES, Figure, axis, figure, line, markers, plain, variant_colour
from components.fitting import as_text, can_fit, feeding_data, generated, skipped_lines, with_fits
from components.library import entry_of
from components.scene import MAX_TEXT, MAX_VARIANTS, Feeding, Scene
from components.widgets import Widget, attributes, button, number_box, plot
from dynamics._errors import InputError
from dynamics._fitting import MAX_BYTES, fit_responses, read_feeding_data

_SYMBOLS = ("circle", "square", "diamond", "circle-x")


def layout() -> html.Section:
    noise = ["compare", "feeding", "noise"]
    upload = {"command": "upload-feeding", "most": MAX_BYTES}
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


def figures(scene: Scene) -> dict[str, Figure]:
    if scene.compare.feeding is None or not can_fit(scene):
        return {}
    try:
        data = feeding_data(scene.compare.feeding.fitted)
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


def _fitted(scene: Scene, feeding: Feeding) -> Reply:
    fitted, caution = with_fits(scene, feeding)
    return showing(fitted, caution)


@command
def generate_feeding(scene: Scene, _: None) -> Reply:
    return _fitted(scene, generated(scene.compare.feeding or Feeding()))


@command
def upload_feeding(scene: Scene, file: Upload) -> Reply:
    try:
        data = read_feeding_data(file.data)
    except InputError as error:
        raise InputError(f"{file.name[:80]}: {error}") from None
    reply = _fitted(scene, (scene.compare.feeding or Feeding()).model_copy(update={"text": as_text(data)}))
    return reply.model_copy(update={"message": skipped_lines(data)}) if data.skipped else reply


@command
def fit_feeding(scene: Scene, _: None) -> Reply:
    """While the text has a mistake, the last good fits stay."""
    try:
        return _fitted(scene, scene.compare.feeding or Feeding())
    except InputError as error:
        return Reply(mistake=Mistake(text=str(error), place="feeding"))
