import doctest
import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dynamics

ROOT = Path(__file__).parent.parent.parent


def test_the_mathematics_does_not_import_the_page():
    script = (
        "import sys, dynamics; print(sorted({'dash', 'plotly', 'components', 'flask'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_the_documented_examples_are_true():
    page = re.sub("^```.*", "", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), flags=re.MULTILINE)
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "api.md", None, 0))
    assert (results.failed, doctest.testmod(dynamics).failed) == (0, 0)
    assert results.attempted > 5


def test_replacing_a_choice_keeps_the_values_and_the_original():
    model = dynamics.load(
        "chemostat-plane", values={"a": 2, "D": 0.5, "S0": 2}, window={"x": (0.01, 5), "y": (0.01, 5)}
    )
    (ivlev,) = dynamics.equilibria(model.replace(values={"response": "ivlev"})).equilibria
    (monod,) = dynamics.equilibria(model).equilibria
    assert (ivlev.state["x"], monod.state["x"]) == pytest.approx((-math.log(0.75), 1 / 3))


def test_eigenvectors_are_rows_that_match_their_eigenvalues():
    (saddle,) = dynamics.equilibria(dynamics.parse("x' = x + 2y\ny' = 3x")).equilibria
    assert saddle.eigenvalues.tolist() == pytest.approx([3, -2])
    assert [vector[1] / vector[0] for vector in saddle.eigenvectors] == pytest.approx([1, -1.5])


def test_aux_quantities_are_evaluated_along_the_orbit(tmp_path):
    (tmp_path / "spring.ode").write_text(
        "x'=y\ny'=-x\ninit x=2\naux E=(x^2+y^2)/2\naux miss=x-2*cos(t)\ndone\n"
    )
    quantities = dynamics.orbit(dynamics.load(tmp_path / "spring.ode"), None, 10).quantities
    assert (quantities["E"], quantities["miss"]) == (pytest.approx(2), pytest.approx(0, abs=1e-6))
