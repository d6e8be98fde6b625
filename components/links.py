"""Reading links, from the # on, and scene and lesson files. assets/sharing/links.mjs writes links."""

import base64
import json
import zlib
from typing import Any, TypeVar

import orjson
from pydantic import ValidationError

from components.opening import made_whole
from components.scene import VERSION, Lesson, Scene
from dynamics._errors import InputError
from dynamics._library import decode, validate_entry

MAX_UNPACKED_BYTES = 600_000

Stored = TypeVar("Stored", Scene, Lesson)


def explain(error: ValidationError) -> str:
    """The first thing that is wrong, and where."""
    first = error.errors(include_input=False)[0]
    place = ".".join(str(part)[:40] for part in first["loc"])
    return f"{place}: {first['msg'].removeprefix('Value error, ')}".removeprefix(": ")


def read_link(fragment: str) -> Scene:
    version, _, packed = fragment.partition(".")
    if version.isdecimal() and version != str(VERSION):
        raise InputError("This link comes from a newer Nullcline than the one on this server.")
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(packed + "==="), MAX_UNPACKED_BYTES)
    except (ValueError, zlib.error):
        data = b""
    if len(data) == MAX_UNPACKED_BYTES:
        raise InputError(f"This link unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1000} kB.")
    if not unpacker.eof:
        raise InputError("This link is damaged: it may have been cut short when it was copied.")
    return read_scene(data, "link")


def _parsed(data: bytes, what: str) -> Any:
    try:
        return orjson.loads(decode(data))
    except orjson.JSONDecodeError as error:
        raise InputError(f"This {what} is damaged at line {error.lineno}: it is not valid JSON.") from None


def _validated(form: type[Stored], stored: Any, what: str) -> Stored:
    if not isinstance(stored, dict) or not isinstance(stored.get("version"), int):
        raise InputError(f"This is not a Nullcline {what}: it has no version.")
    try:
        return form.model_validate(stored)
    except ValidationError as error:
        versions = [e["input"] for e in error.errors() if e["loc"][-1:] == ("version",)]
        if any(isinstance(version, int) and version > 1 for version in versions):
            raise InputError(
                f"This {what} comes from a newer Nullcline than the one on this server."
            ) from None
        raise InputError(f"This {what} is damaged. {explain(error)}.") from None


def read_scene(data: bytes, what: str = "scene file") -> Scene:
    return _validated(Scene, _parsed(data, what), what)


def read_stored(data: bytes) -> Scene | Lesson:
    """A scene file or a lesson file."""
    stored = _parsed(data, "file")
    if not (isinstance(stored, dict) and "steps" in stored):
        return read_scene(data)
    try:
        data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:  # a guess at the code page would garble the lesson's words
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} of this lesson file is not in UTF-8. Save it as UTF-8.") from None
    lesson = _validated(Lesson, stored, "lesson file")
    if not lesson.steps:
        raise InputError("This lesson has no steps.")
    return lesson


def read_lesson(data: bytes) -> Lesson:
    """A scene file is a lesson of one step."""
    stored = read_stored(data)
    if isinstance(stored, Lesson):
        return stored
    if stored.own_lesson and stored.own_lesson.steps:
        return stored.own_lesson
    step = stored.model_copy(update={"own_lesson": None})
    return Lesson(title=stored.exercise.title if stored.exercise else "", steps=[step])


def opened(stored: Scene) -> Scene:
    """A stored scene, ready for the page."""
    return made_whole(stored.model_copy(update={"own": validate_entry(stored.own)}) if stored.own else stored)
