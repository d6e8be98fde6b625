import json
import runpy

import numpy as np
import orjson
import pytest

import dynamics
from components import wording
from components.analysis import REST, analyse
from components.diagrams import with_plan
from components.figures.portrait import portrait_figure, portrait_traces
from components.frames import frame
from components.opening import open_scene
from components.panels import explore
from components.panels.findings import findings
from components.scene import Scene, Subject
from components.script import script_for
from dynamics._entry import Entry
from dynamics._library import catalogue
from dynamics._tables import csv_text


@pytest.mark.parametrize("model", catalogue())
def test_every_scene_draws_each_of_its_seeds_and_equilibria(model):
    for preset in catalogue()[model].scenes:
        scene = open_scene(Subject(model=model), preset)
        found = analyse(scene, REST)
        data = portrait_figure(found, portrait_traces(found))["data"]
        assert sum(trace.get("name") == "orbit" for trace in data) == len(scene.seeds), preset.id
        marked = sorted(row for trace in data for row in trace.get("meta", {}).get("rows", []))
        assert marked == list(range(len(found.equilibria.points) * scene.view.layers["equilibria"])), (
            preset.id
        )
        assert wording.number(np.nan) not in str(findings(found)), preset.id
        assert orjson.loads(orjson.dumps(frame(scene), option=orjson.OPT_SERIALIZE_NUMPY))["figures"][
            "portrait"
        ]


@pytest.mark.parametrize("model", ["logistic", "rm-scaled", "chemostat"])
def test_the_exported_script_gives_the_scene_s_orbits(model, tmp_path):
    scene = open_scene(Subject(model=model))
    (tmp_path / "scene.py").write_text(script_for(scene), encoding="utf-8")
    ends = [
        [x[-1] for x in orbit.state.values()]
        for orbit in runpy.run_path(str(tmp_path / "scene.py"))["orbits"]
    ]
    assert ends == pytest.approx(
        np.array([part.states[-1] for parts in analyse(scene, REST).orbits for part in parts])
    )


def test_the_exported_script_follows_the_diagram_s_choices_and_not_the_sliders(tmp_path):
    scene = with_plan(open_scene(Subject(model="chemostat-plane")), "S0-ivlev")
    scene = scene.model_copy(update={"tab": "bifurcations", "choices": {"response": "monod"}})
    (tmp_path / "scene.py").write_text(script_for(scene), encoding="utf-8")
    points = dynamics.diagram(runpy.run_path(str(tmp_path / "scene.py"))["held"], {"S0": (2, 5)}).points
    assert [p.parameters["S0"] for p in points if p.kind == "hopf"] == pytest.approx([4.0969], abs=1e-3)


@pytest.mark.parametrize(
    ("exponent", "text"),
    [(-531.8146, "1.53×10⁻⁵³²"), (-7, "10⁻⁷"), (-6.00001, "10⁻⁶"), (-1, "0.1"), (8.5, "3.16×10⁸")],
)
def test_powers_of_ten_are_written_as_in_a_book(exponent, text):
    assert wording.power_of_ten(exponent) == text


def test_text_in_a_csv_cell_is_never_a_formula():
    assert csv_text([["=1+1", "@x", -2.5, 'a,"b"', float("nan")]]) == '\'=1+1,\'@x,-2.5,"a,""b""",\r\n'


@pytest.mark.parametrize("side", ["rate", "potential", "linear", "levels", "steps"])
@pytest.mark.parametrize(
    "text",
    [
        "x' = 1/x",
        "x' = x^2 + 1",
        "x' = 0",
        "x' = sin(x); x in [-99, 99]",
        "x' = log(x) + t",
        "x' = x^2; y' = abs(y)",
        "x' = 1; y' = z; z' = -y",
    ],
)
@pytest.mark.parametrize("awkward", [False, True], ids=["plain", "log axes and no seed"])
def test_every_side_plot_is_drawn_at_rest_and_in_a_drag_for_awkward_systems(side, text, awkward):
    stored = open_scene(Subject(own=Entry(id="own", title="", equations=text))).model_dump()
    stored["view"] |= {"side": side, "levels": {"expression": "sqrt(x) + t", "shaded": True}}
    if awkward:
        stored["view"] |= {"log": dict.fromkeys(stored["view"]["log"], True), "space": False}
        stored["seeds"] = []
    picture, words = explore.draw({"scene": stored, "stamp": 1})
    moving = frame(Scene.model_validate(stored))["figures"]
    assert len(moving["side-plot"]["data"]) == len(picture["figures"]["side-plot"]["data"])
    assert json.dumps([picture, moving], allow_nan=False)
    assert "nan" not in str(words).replace("determinant", "")


def test_a_parameter_that_has_a_function_s_name_is_captioned():
    stored = open_scene(Subject(own=Entry(id="own", title="", equations="x' = sec - x; sec = 2")))
    picture, _ = explore.draw({"scene": stored.model_dump(), "stamp": 1})
    assert picture["caption"][-1]["tex"] == [r"\mathrm{sec} = 2"]
