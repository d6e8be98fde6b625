"""What the three tabs' callbacks share: the request for a picture at rest, and the answer's wrapping."""

from collections.abc import Callable
from typing import Any

from dash import no_update

from components.captions import caption
from components.figures.traces import Figure
from components.hiding import concealed
from components.library import entry_of
from components.marking.drawing import emptied
from components.opening import problem_for
from components.scene import Part, Scene
from dynamics._errors import InputError
from dynamics._theory import conditions

Drawn = tuple[dict[str, Figure], Any]  # a figure for each plot by its name, and the words beside them


class _Request(Part):
    scene: Scene
    stamp: int


def lit_conditions(scene: Scene) -> list[bool]:
    return [bool(verdict.holds) for verdict in conditions(entry_of(scene), problem_for(scene))]


def picture(stored: Any, draw: Callable[[Scene], Drawn]) -> tuple[dict[str, Any], Any]:
    """The stamp lets the browser tell the answer to its last request from a late one."""
    request = _Request.model_validate(stored)
    scene = request.scene
    try:
        figures, words = draw(concealed(scene))
    except InputError as error:
        return {"stamp": request.stamp, "error": str(error)}, no_update
    figures = {name: emptied(scene, figure) for name, figure in figures.items()}
    about = {
        "conditions": lit_conditions(scene),
        "caption": caption(scene, {**scene.choices, **scene.parameters}),
    }
    return {"stamp": request.stamp, "figures": figures, **about}, words
