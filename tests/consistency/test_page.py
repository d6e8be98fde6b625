"""The page draws any system, with seeds on every side of its axes."""

import numpy as np
import pytest

from components.diagrams import first_view
from components.jobs import Job, advance_job, diagram_jobs
from components.opening import open_scene
from components.panels import explore
from components.scene import Subject
from dynamics._entry import Entry
from tests.consistency.checks import subjects


@pytest.mark.parametrize("seed", range(100, 125))
def test_a_portrait_and_a_diagram_are_drawn(seed):
    subject = subjects(seed)[seed % 2]
    scene = open_scene(Subject(own=Entry(id="own", title="", equations=subject.units.text(subject.system))))
    random, window = np.random.default_rng(seed), scene.view.window
    seeds = [{name: random.uniform(*ends) for name, ends in window.items()} for _ in range(3)]
    scene = scene.model_copy(update={"seeds": scene.seeds + seeds})
    picture, _ = explore.draw({"scene": scene.model_dump(), "stamp": 1})
    assert sum(trace.get("name") == "orbit" for trace in picture["figures"]["portrait"]["data"]) == 4
    *_, job = diagram_jobs(scene, scene, first_view(scene))
    assert job["view"][0] in advance_job(Job.model_validate(job["request"]))["views"]
