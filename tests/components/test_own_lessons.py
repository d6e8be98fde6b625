import json
from base64 import b64encode
from pathlib import Path

import pytest

from components import page  # noqa: F401  (importing it registers the commands)
from components.commands import obey
from components.course import course_lessons
from components.library import FOLDER_VARIABLE
from tests.components.test_stored_scenes import holds

FILE = (Path(__file__).parent.parent / "fixtures" / "lesson-1.json").read_bytes()
LESSON = json.loads(FILE)


def ask(name, argument, scene=None):
    return obey({"name": name, "argument": argument, "scene": scene or {}, "serial": 1})


def upload(data):
    return ask("open-file", {"name": "lesson.json", "data": b64encode(data).decode()})


def test_a_lesson_file_of_version_1_opens_whole_at_every_step():
    scene = upload(FILE)["changes"]
    assert holds(scene["own_lesson"], LESSON)
    for number, step in enumerate(LESSON["steps"]):
        scene |= ask("open-step", {"id": "@own", "step": number}, scene)["changes"]
        assert holds(scene, step | {"lesson": {"id": "@own", "step": number}, "own_lesson": LESSON})


def test_a_lesson_outlasts_another_model_but_not_another_address():
    scene = upload(FILE)["changes"]
    assert "own_lesson" not in ask("open-model", {"value": "lorenz"}, scene)["changes"]
    assert ask("open-address", {"fragment": "", "model": None}, scene)["changes"]["own_lesson"] is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "newer"),
        ({"version": None}, "no version"),
        ({"steps": []}, "no steps"),
        ({"steps": [{"version": 2}]}, "newer"),
        ({"steps": [{}, {"model": "lorentz"}]}, 'Step 2: There is no model "lorentz"'),
        ({"steps": [{"own_lesson": {"steps": []}}]}, "cannot hold a lesson"),
        ({"steps": [{}] * 41}, "at most 40"),
        ({"titel": "x"}, "titel"),
    ],
)
def test_a_bad_lesson_says_what_is_wrong_and_changes_nothing(change, cause):
    reply = upload(json.dumps(LESSON | change).encode())
    assert cause in reply["message"]
    assert reply["changes"] is None


def test_a_lesson_in_a_code_page_is_refused_and_not_garbled():
    text = json.dumps(LESSON | {"title": "Неделя 1"}, ensure_ascii=False)
    assert "Save it as UTF-8" in upload(text.encode("cp1251"))["message"]
    assert upload(text.encode("utf-16"))["changes"]["own_lesson"]["title"] == "Неделя 1"


def test_a_course_folder_offers_lessons_and_single_scenes(tmp_path, monkeypatch, caplog):
    (tmp_path / "week 1.json").write_bytes(FILE)
    (tmp_path / "warm-up.json").write_text('{"version": 1, "model": "sir"}')
    (tmp_path / "broken.json").write_text("{")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    course_lessons.cache_clear()
    try:
        titles = {name: lesson.title for name, lesson in course_lessons().items()}
        assert ask("open-step", {"id": "course/warm-up"})["changes"]["model"] == "sir"
    finally:
        course_lessons.cache_clear()
    assert titles == {"course/warm-up": "warm-up", "course/week 1": LESSON["title"]}
    assert "broken.json" in caplog.text
