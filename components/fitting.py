"""Scenes that compare response functions fitted to feeding data."""

from functools import lru_cache

from components import wording
from components.library import entry_of
from components.opening import open_scene
from components.scene import MAX_VARIANTS, Feeding, Scene, Setting, Subject
from dynamics._entry import split_settings
from dynamics._fitting import FeedingData, fit_responses, generate_feeding_data, read_feeding_data
from dynamics._framing import rounded
from dynamics._library import catalogue

_MOST_NAMED = 10  # of the lines that were left out

feeding_data = lru_cache(8)(read_feeding_data)


def can_fit(scene: Scene) -> bool:
    return entry_of(scene).theory.fit is not None


def as_text(data: FeedingData) -> str:
    return "density\tintake\n" + "".join(
        f"{x:.10g}\t{y:.10g}\n" for x, y in zip(data.density, data.intake, strict=True)
    )


def skipped_lines(data: FeedingData) -> str:
    numbers, more = [*map(str, data.skipped[:_MOST_NAMED])], len(data.skipped) - _MOST_NAMED
    if len(numbers) == 1:
        return f"Line {numbers[0]} of the data was left out, because it lacks a density or an intake."
    lines = wording.listed(numbers + [f"{more} more"] * (more > 0))
    return f"Lines {lines} of the data were left out, because each lacks a density or an intake."


def with_fits(scene: Scene, feeding: Feeding) -> tuple[Scene, str | None]:
    """The scene with a variant for each fit, in a model that declares one, and any caution about the fits."""
    if not can_fit(scene):
        model = next(entry.id for entry in catalogue().values() if entry.theory.fit)
        scene = open_scene(Subject(model=model)).model_copy(update={"tab": "compare"})
    if scene.compare.feeding is None and scene.view.space:  # four small 3D views say less than four planes
        layers = scene.view.layers | dict.fromkeys(("field", "nullclines", "manifolds", "theory"), False)
        flat = {"space": False, "axes": [*scene.view.axes[1:], scene.view.axes[0]], "layers": layers}
        scene = scene.model_copy(update={"view": scene.view.model_copy(update=flat)})
    entry, data = entry_of(scene), feeding_data(feeding.text)
    fits = fit_responses(entry, data)[:MAX_VARIANTS]
    settings = [split_settings(entry, fit.settings) for fit in fits]
    variants = [
        Setting(choices=c, parameters={name: rounded(v, 4) for name, v in values.items()})
        for c, values in settings
    ]
    cautions = [skipped_lines(data)] if data.skipped else []
    if not all(fit.determined for fit in fits):
        cautions.append("The data show too little of a bend to fix both a and b.")
    fitted = {"variants": variants, "feeding": feeding.model_copy(update={"fitted": feeding.text})}
    return scene.model_copy(update={"compare": scene.compare.model_copy(update=fitted)}), " ".join(
        cautions
    ) or None


def generated(feeding: Feeding) -> Feeding:
    data = generate_feeding_data(feeding.noise, seed=feeding.draw)
    short = FeedingData(data.density.round(4), data.intake.round(4))
    return feeding.model_copy(update={"text": as_text(short), "draw": feeding.draw + 1})
