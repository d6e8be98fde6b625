"""Changes to the scene that need the server, such as opening a model. One callback serves them all."""

from collections.abc import Callable
from typing import Any, TypeVar

from dash import Input, Output, callback
from pydantic import Base64Bytes, BaseModel, validate_call

from components.scene import Name, Part, Scene
from dynamics._errors import InputError, unknown_name


class _Request(Part):
    """`serial` makes the same command twice a change that Dash notices."""

    name: Name
    scene: Any
    argument: Any
    serial: int


class Download(Part):
    name: str
    text: str


class Upload(Part):
    name: str
    data: Base64Bytes


class Picked(Part):
    """What a `select` with an action sends: the option, and whatever says which select it was."""

    value: Name
    name: Name = ""
    index: int = 0


class Mistake(Part):
    text: str
    place: str = "editor"
    line: int = 1
    column: int = 1
    excerpt: str = ""
    cures: tuple[str, ...] = ()


class Offer(Part):
    """A button in a message."""

    label: str
    action: str
    argument: Any


class Reply(BaseModel):
    """`changes` holds only the parts of the scene that change, so that typing meanwhile is not undone."""

    changes: dict[str, Any] | None = None
    message: str | None = None
    offer: Offer | None = None
    keep_message: bool = False
    download: Download | None = None
    mistake: Mistake | None = None


def showing(scene: Scene, message: str | None = None) -> Reply:
    """A lesson that is being made stays, since its steps may be of any models."""
    changes = {part: value for part, value in scene if part != "own_lesson" or value}
    return Reply(changes=changes, message=message)


Command = TypeVar("Command", bound=Callable[..., Reply])
_COMMANDS: dict[str, Callable[..., Reply]] = {}


def command(function: Command) -> Command:
    """Offer `function(scene, argument)` to buttons, under its name with hyphens. Both are validated first."""
    _COMMANDS[function.__name__.replace("_", "-")] = validate_call(function)
    return function


@callback(Output("reply", "data"), Input("command", "data"), prevent_initial_call=True)
def obey(stored: Any) -> dict[str, Any]:
    request = _Request.model_validate(stored)
    try:
        if request.name not in _COMMANDS:
            raise unknown_name("command", request.name, _COMMANDS)
        reply = _COMMANDS[request.name](request.scene, request.argument)
    except InputError as error:
        reply = Reply(message=str(error))
    return reply.model_dump(mode="json") | {"serial": request.serial}
