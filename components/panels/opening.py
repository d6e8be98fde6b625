"""Opening what a user has stored: a link, a file, or a scene that the browser kept."""

import re
from base64 import b64encode
from typing import Any

import orjson

from components.commands import Offer, Reply, Upload, command, showing
from components.course import checked, scene_at
from components.library import FIRST_MODEL
from components.links import opened, read_link, read_stored
from components.opening import open_scene
from components.panels.editor import mistake_in, reopened
from components.scene import OWN_LESSON, Lesson, Part, Place, Scene, Subject
from dynamics._errors import InputError, ModelError, UnknownNameError
from dynamics._library import model_text, read_entry

_SUGGESTION = re.compile(r'"([^"]+)"[^"]*Did you mean (\S+)\?')


class Address(Part):
    fragment: str
    model: str | None


def _stored(stored: Scene | Lesson) -> Reply:
    if isinstance(stored, Lesson):
        return showing(scene_at(Scene(own_lesson=checked(stored)), Place(id=OWN_LESSON)))
    scene, mistake = reopened(opened(stored))
    return showing(scene).model_copy(update={"mistake": mistake})


@command
def open_address(scene: Scene | None, address: Address) -> Reply:
    try:
        named = Subject(model=address.model or FIRST_MODEL)
        reply = _stored(read_link(address.fragment)) if address.fragment else showing(open_scene(named))
    except InputError as error:
        reply = showing(scene or open_scene(Subject(model=FIRST_MODEL)), str(error))
        if isinstance(error, UnknownNameError) and error.nearest and not address.fragment:
            reply.offer = Offer(
                label=f"Open {error.nearest}", action="open-model", argument={"value": error.nearest}
            )
    # An address holds all that there is, so it ends a lesson that other openings would keep.
    return reply.model_copy(update={"changes": {"own_lesson": None} | (reply.changes or {})})


@command
def open_kept(_: Scene, kept: dict[str, Any]) -> Reply:
    return _stored(read_stored(orjson.dumps(kept)))


@command
def open_file(scene: Scene, file: Upload) -> Reply:
    try:
        if file.name.lower().endswith(".json"):
            return _stored(read_stored(file.data))
        return showing(open_scene(Subject(own=read_entry(file.name, file.data))))
    except InputError as error:
        is_text = not file.name.lower().endswith((".json", ".toml", ".ode"))
        if is_text and isinstance(error, ModelError) and error.cures and scene.draft is None:
            draft = model_text(file.data)  # the editor has buttons for the cures
            return Reply(changes={"draft": draft}, mistake=mistake_in(draft, error))
        return Reply(message=f"{file.name[:80]}: {error}", offer=_respelling(file, str(error)))


def _respelling(file: Upload, message: str) -> Offer | None:
    """A button that opens the file again with the name that the message suggests."""
    if not (match := _SUGGESTION.search(message)):
        return None
    written, meant = match.groups()
    data = re.sub(rb"\b%b\b" % re.escape(written.encode()), lambda _: meant.encode(), file.data)
    argument = {"name": file.name, "data": b64encode(data).decode()}
    return (
        Offer(label=f"Open it with {meant}", action="open-file", argument=argument)
        if data != file.data
        else None
    )
