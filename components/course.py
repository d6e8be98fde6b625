"""The lessons in a course's folder, and the scene at a step of any lesson."""

import logging
from collections.abc import Mapping
from functools import cache

from components.library import course_folder
from components.links import opened, read_lesson
from components.scene import OWN_LESSON, Lesson, Place, Scene
from components.tours import Tour, step_scene, tours
from dynamics._errors import InputError, unknown_name
from dynamics._library import MAX_FILE_BYTES

_PREFIX = "course/"  # so that no id can be that of a lesson which a later release ships

_log = logging.getLogger("nullcline")


def checked(lesson: Lesson) -> Lesson:
    """The lesson, if every step opens on this server."""
    for number, step in enumerate(lesson.steps, 1):
        try:
            opened(step)
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    return lesson


@cache
def course_lessons() -> Mapping[str, Lesson]:
    """Read once, at the start. A file that cannot be used is reported, and the rest are offered."""
    folder, lessons = course_folder(), {}
    for file in sorted(folder.iterdir()) if folder else []:
        if file.suffix.lower() != ".json" or file.name.startswith((".", "~")):
            continue
        try:
            if file.stat().st_size > MAX_FILE_BYTES:
                raise InputError(f"It is larger than the limit of {MAX_FILE_BYTES // 1000} kB.")
            lesson = checked(read_lesson(file.read_bytes()))
        except (InputError, OSError) as error:
            _log.warning("Skipped a course lesson. %s: %s", file.name, error)
        else:
            titled = lesson.model_copy(update={"title": lesson.title or file.stem})
            lessons[_PREFIX + file.stem[:80]] = titled
    return lessons


def lesson_at(scene: Scene, place: Place) -> Tour | Lesson | None:
    lesson = (
        scene.own_lesson
        if place.id == OWN_LESSON
        else tours().get(place.id) or course_lessons().get(place.id)
    )
    return lesson if lesson and lesson.steps else None


def scene_at(scene: Scene, place: Place) -> Scene:
    """It keeps the user's own lesson."""
    lesson = lesson_at(scene, place)
    if lesson is None:
        raise unknown_name("lesson", place.id, [*tours(), *course_lessons()])
    if isinstance(lesson, Tour):
        step = step_scene(place)
    else:
        step = opened(lesson.steps[min(place.step, len(lesson.steps) - 1)])
    return step.model_copy(update={"lesson": place, "own_lesson": scene.own_lesson})
