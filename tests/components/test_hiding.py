"""A hidden answer is in no figure, frame or sentence of any tab."""

import pytest

from components.commands import obey
from components.frames import frame
from components.opening import open_scene
from components.panels import bifurcations, compare, explore, outline
from components.scene import Scene, Subject

# What gives each answer away in the opening scene.
SIGNS = {
    "field": ["'field': {"],
    "nullclines": ["S′ = 0"],
    "equilibria": ["saddle", "unstable focus", "Coexistence"],
    "orbits": ["'name': 'orbit'", "'name': 'X'", "manifold'", "Joins"],
    "cycles": ["stable cycle", "period 18", "Joins"],
    "bifurcations": ["'kind': 'branches'", "Hopf"],
}


def everything_sent(**changes):
    stored = open_scene(Subject(model="rosenzweig-macarthur")).model_dump(mode="json") | changes
    request = {"name": "fill-tab", "scene": stored | {"tab": "compare"}, "argument": None, "serial": 1}
    stored |= obey(request)["changes"]
    scenes = [(explore, {"view": stored["view"] | {"side": side}}) for side in ("series", "linear", "steps")]
    scenes += [(bifurcations, {})]
    scenes += [
        (compare, {"compare": stored["compare"] | {"show": s}}) for s in ("portraits", "series", "diagrams")
    ]
    sent = []
    for tab, change in scenes:
        scene = stored | change | {"tab": tab.__name__.rpartition(".")[2]}
        sent += [
            tab.draw({"scene": scene, "stamp": 1}),
            frame(Scene.model_validate(scene)),
            outline.rebuild(scene),
        ]
    return str(sent)


@pytest.mark.parametrize("answer", SIGNS)
def test_an_answer_is_sent_only_once_it_is_revealed(answer):
    exercise = {"hidden": {answer: True}}
    hidden, revealed = (everything_sent(exercise=exercise, revealed={answer: on}) for on in (False, True))
    assert [sign for sign in SIGNS[answer] if sign in hidden] == []
    assert [sign for sign in SIGNS[answer] if sign not in revealed] == []


def test_an_exercise_s_task_is_hidden_on_every_tab_until_it_is_given_up():
    hidden, shown = (
        everything_sent(exercise={"task": "equilibria"}, revealed={"task": on}) for on in (False, True)
    )
    for sign in ("'name': 'saddle'", "unstable focus", "'kind': 'branches'"):
        assert (sign in hidden, sign in shown) == (False, True)
