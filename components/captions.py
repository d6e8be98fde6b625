"""What stands under an exported plot. assets/plots/caption.mjs typesets it."""

from typing import NotRequired, TypedDict

from components import wording
from components.library import entry_of
from components.opening import system_for
from components.scene import Subject
from dynamics._framing import rounded
from dynamics._system import System
from dynamics._text import name_tex, print_number, typeset_expression


class Paragraph(TypedDict):
    """Plain text, and perhaps the same as formulas. Their TeX is made from syntax trees, never from text."""

    text: str
    tex: NotRequired[list[str]]
    bold: NotRequired[bool]


def _equations(system: System) -> Paragraph:
    lines = (line.partition("#")[0].strip() for line in system.model.text.splitlines())
    declared = {*system.parameter_names, *(f"{name}(0)" for name in system.names)}
    equations = [
        line
        for line in lines
        if ("=" in line or "<-" in line) and line.partition("=")[0].strip() not in declared
    ]
    return {"text": "; ".join(equations), "tex": list(system.model.typeset)}


def _values(system: System, values: dict[str, float | str]) -> list[Paragraph]:
    """Choices are words, and the model's parameters are formulas."""
    choices = {name: value for name, value in values.items() if isinstance(value, str)}
    numbers = {
        name: value
        for name, value in values.items()
        if name in system.parameter_names and not isinstance(value, str)
    }
    tex = [
        f"{name_tex(name)} = {typeset_expression(print_number(rounded(value, 7)))}"
        for name, value in numbers.items()
    ]
    return [{"text": wording.settings(choices)}, {"text": wording.settings(numbers), "tex": tex}]


def caption(subject: Subject, values: dict[str, float | str]) -> list[Paragraph]:
    """The title, the equations and the values."""
    system = system_for(subject)
    return [{"text": entry_of(subject).title, "bold": True}, _equations(system), *_values(system, values)]
