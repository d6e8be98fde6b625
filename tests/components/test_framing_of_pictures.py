from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

from components.analysis import DRAG, REST, analyse
from components.captions import caption
from components.diagrams import first_view
from components.figures.layers import along, manifold_layer
from components.opening import open_scene
from components.scene import Comparison, Setting, Subject
from components.variants import analyse_variants, common_diagram
from dynamics._entry import Entry
from dynamics._library import catalogue

ROSSLER = "x' = -y - z; y' = x + 0.2 y; z' = 0.2 + z (x - c); c = 5.7"
LORENZ = "x' = 10 (y - x); y' = x (r - z) - y; z' = x y - 8 z/3; r = 28"
CHAIN = """x' = x (1 - x) - 5 x y/(1 + 3 x)
y' = 5 x y/(1 + 3 x) - 0.1 y z/(1 + 2 y) - 0.4 y
z' = 0.1 y z/(1 + 2 y) - 0.01 z"""
ORBITS_ONLY = replace(REST, slow=False)


def typed(text, title=""):
    return open_scene(Subject(own=Entry(id="own", title=title, equations=text)))


def shares(found, columns):
    low, high = np.transpose(found.axes.ranges)
    return (np.column_stack(columns) - low) / (high - low)


def orbit_shares(found):
    return np.vstack([shares(found, along(found.axes, part)) for parts in found.orbits for part in parts])


@pytest.mark.parametrize("text", [ROSSLER, LORENZ, CHAIN], ids=["Rössler", "Lorenz", "food chain"])
def test_a_typed_attractor_fills_its_box_and_no_manifold_buries_it(text):
    found = analyse(typed(text), ORBITS_ONLY)
    points = orbit_shares(found)
    assert 0 <= points.min() < points.max() <= 1
    assert np.ptp(points, axis=0).min() > 0.7
    for trace in manifold_layer(found):
        columns = [np.frombuffer(b64decode(trace[name]["bdata"]), "f4") for name in "xyz"]
        path = shares(found, columns)
        assert (
            np.abs(path[1:-1] - 0.5) <= 0.5 + 1e-6
        ).all()  # one piece, of which only an end may lie outside
        assert np.linalg.norm(np.diff(path, axis=0), axis=1).sum() < 6.5


def test_the_orbits_of_the_catalogue_s_3d_scenes_span_most_of_the_box():
    for model, entry in catalogue().items():
        for preset in entry.scenes:
            outlined = entry.theory.overlays and not preset.window  # the simplex fills those boxes
            if not outlined and (scene := open_scene(Subject(model=model), preset)).view.space:
                assert np.ptp(orbit_shares(analyse(scene, DRAG)), axis=0).max() > 0.6, (model, preset.id)


def test_the_box_grows_with_the_attractor_unless_the_user_has_set_it():
    scene = typed(LORENZ).model_copy(update={"parameters": {"r": 60}})
    assert analyse(scene, DRAG).axes.ranges[2][1] > 80
    fixed = scene.model_copy(update={"view": scene.view.model_copy(update={"fitted": False})})
    assert analyse(fixed, DRAG).axes.ranges[2] == scene.view.window["z"]


def compared(text, **values):
    variants = [Setting(), Setting(parameters=values)]
    return typed(text).model_copy(update={"compare": Comparison(variants=variants)})


def test_variants_share_a_window_that_holds_the_equilibrium_of_each():
    first, second = analyse_variants(compared("x' = a - x; y' = x - y; a = 1", a=40), REST)
    assert first.axes == second.axes
    assert all(low < 1 < 40 < high for low, high in first.axes.ranges)
    assert second.equilibria.points[0].state == pytest.approx([40, 40])


def test_a_variant_that_escapes_does_not_stretch_the_window():
    scene = compared("x' = a x; y' = -y; a = -1", a=1)
    assert analyse_variants(scene, REST)[1].axes.ranges == tuple(scene.view.window.values())


def test_a_compared_diagram_holds_each_variant_s_branches_wherever_the_cursor_is():
    scene = compared("x' = a b - x; a = 1 in [0, 2]; b = 1", b=30)
    diagram = first_view(scene)
    common = common_diagram(scene, diagram)
    assert diagram.window["x"][1] < 30 < common.window["x"][1]
    assert common_diagram(scene.model_copy(update={"parameters": {"a": 2, "b": 1}}), diagram) == common


def test_only_the_model_s_own_mathematics_reaches_a_caption_s_tex():
    title = r"\href{x}{<b>y</b>} $z$"
    paragraphs = caption(
        typed("x' = lambda x; lambda = 1", title), {"lambda": -2e-7, title: 1, "kind": title}
    )
    assert paragraphs[0]["text"] == title
    assert [tex for paragraph in paragraphs for tex in paragraph.get("tex", [])] == [
        r"\dot{x} = \lambda x",
        r"\lambda = -2 \times 10^{-7}",
    ]
