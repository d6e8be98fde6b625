"""No lesson says what its picture does not show: each step's words are tied to claims, which are computed."""

import json
import re

import pytest

from components.library import entry_named
from components.scene import Place
from components.tours import step_scene, tours
from dynamics._library import catalogue
from tests.components.claims import agrees, verify

STEPS = {
    f"{name}-{i + 1}": (Place(id=name, step=i), step)
    for name, lesson in tours().items()
    for i, step in enumerate(lesson.steps)
}
CLAIMS = {
    f"{name}-claim-{i + 1}": (place, claim)
    for name, (place, step) in STEPS.items()
    for i, claim in enumerate(step.claims)
}
# Words that match on the left need a claim that matches on the right.
NEEDS = {
    r"\bcycl": r"cycle|period",
    r"\bchao": r"chaos",
    r"\brests?\b": r'"rest|stable_equilibria|at rest',
    r"\bdies? out": r"without",
    r"\bhopf\b": r"hopf",
    r"\bsubcritical": r"subcritical|supercritical",
    r"\bsupercritical": r"supercritical",
    r"\bbautin": r"bautin",
    r"\bfold\b": r"fold",
    r"\bbranch point": r'"branch"',
    r"\bdoubl(ing|es)": r"period-doubling|cycles_and_chaos_in",
    r"\bblows up": r"blow-up",
    r"\bsaddle": r"saddle",
    r"\bfocus": r"focus",
    r"\bregions\b": r"regions",
}
DECIMAL = re.compile(r"\d+\.\d+")

each_step = pytest.mark.parametrize(("place", "step"), STEPS.values(), ids=STEPS)


@pytest.mark.parametrize(("place", "claim"), CLAIMS.values(), ids=CLAIMS)
def test_claim_holds(place, claim):
    verify(step_scene(place), claim)


@each_step
def test_words_speak_only_of_what_is_claimed(place, step):
    words, claimed = f"{step.title} {step.notice} {step.attempt}".lower(), json.dumps(step.claims)
    assert step.claims
    assert [
        said for said, need in NEEDS.items() if re.search(said, words) and not re.search(need, claimed)
    ] == []


@each_step
def test_every_decimal_in_the_words_is_claimed_or_set(place, step):
    scene = step_scene(place)
    known = json.dumps([step.claims, scene.parameters, [one.parameters for one in scene.compare.variants]])
    assert set(DECIMAL.findall(f"{step.notice} {step.attempt}")) <= set(DECIMAL.findall(known))


@each_step
def test_words_fit_the_bar_and_quote_real_titles(place, step):
    entry = entry_named(step.model)
    titles = {part.title for part in (*entry.scenes, *entry.diagrams, *entry.theory.charts)}
    assert len(re.sub(r"[$_^{}]|\\\w*", "", step.notice)) <= 330
    assert len(re.sub(r"[$_^{}]|\\\w*", "", step.attempt)) <= 120
    assert set(re.findall("“(.*?)”", f"{step.notice} {step.attempt}")) <= titles


def test_lessons_visit_every_model_of_the_five_sources():
    wanted = {entry.id for entry in catalogue().values() if entry.section != "F"}
    visited = {claim.get("model", step.model) for _, step in STEPS.values() for claim in step.claims}
    assert wanted <= visited


@pytest.mark.parametrize(
    "claim",
    [
        {"fate": "cycle"},
        {"cycles": ["stable"]},
        {"ends_at": {"S": 1.01}},
        {"diagram": "K", "points": [["subcritical hopf", 3]]},
        {"set": {"K": 4}, "fate": "rest"},
        {"set": {"K": 4}},
        {"fate": "rest", "colour": "blue"},
    ],
    ids=str,
)
def test_false_empty_or_unknown_claim_fails_over_a_stable_focus(claim):
    with pytest.raises(AssertionError):
        verify(step_scene(Place(id="reading", step=1)), claim)


def test_number_is_claimed_to_its_written_digits():
    assert agrees(0.645132, 0.6451)
    assert not agrees(0.645132, 0.6452)
    assert not agrees(3.001, 3)
