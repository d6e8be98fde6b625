"""Links and files of every released version must open whole. The fixtures are never rewritten."""

import base64
import json
import zlib
from pathlib import Path

import pytest

from components.links import MAX_UNPACKED_BYTES, read_link, read_scene
from components.opening import made_whole
from dynamics._errors import InputError
from dynamics._library.files import read_file

FIXTURES = Path(__file__).parent.parent / "fixtures"
LINK = (FIXTURES / "link-1.txt").read_text().strip().partition("#")[2]


def link(data):
    return "1." + base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_link_of_version_1_opens_whole():
    stored = json.loads(zlib.decompress(base64.urlsafe_b64decode(LINK[2:] + "===")))
    assert stored["compare"]["feeding"]["text"]
    assert holds(made_whole(read_link(LINK)).model_dump(mode="json"), stored)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scene_file_of_version_1_opens_whole(encoding):
    text = (FIXTURES / "scene-1.json").read_text(encoding="utf-8")
    assert json.loads(text)["own"]["equations"]
    assert holds(made_whole(read_scene(text.encode(encoding))).model_dump(mode="json"), json.loads(text))


@pytest.mark.parametrize("name", ["model-1.toml", "model-1.txt", "model-1.ode"])
def test_a_model_file_of_version_1_opens(name):
    assert "-k" in read_file(FIXTURES / name).equations.replace(" ", "")


def test_a_scene_may_leave_out_whatever_has_a_default():
    scene = made_whole(read_scene(b'{"version": 1, "model": "lorenz", "seeds": [{"x": 3}]}'))
    assert (scene.parameters["rho"], scene.view.axes, scene.seeds[0].keys()) == (
        28,
        ["x", "y", "z"],
        {"x", "y", "z"},
    )


@pytest.mark.parametrize(
    ("fragment", "cause"),
    [
        (LINK[:-9], "cut short"),
        (LINK[:200] + LINK[201:], "damaged"),
        ("top", "damaged"),
        ("1.é", "damaged"),
        ("2." + LINK[2:], "newer"),
        (link(b'{"version": 2}'), "newer"),
        (link(b"[]"), "no version"),
        (link(b'{"version": 1, "view": {"until": -1}}'), "view.until"),
        (link(b" " * 100 * MAX_UNPACKED_BYTES), "limit"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_link_says_what_is_wrong(fragment, cause):
    with pytest.raises(InputError, match=cause):
        read_link(fragment)
