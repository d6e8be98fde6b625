"""What stands under an exported plot."""

from components import wording
from components.library import entry_of
from components.opening import system_for
from components.scene import Subject


def caption(subject: Subject, values: dict[str, float | str]) -> list[str]:
    """The title, the equations and the values, as lines of plain text."""
    system = system_for(subject)
    lines = (line.partition("#")[0].strip() for line in system.model.text.splitlines())
    declared = {*system.parameter_names, *(f"{name}(0)" for name in system.names)}
    equations = [
        line
        for line in lines
        if ("=" in line or "<-" in line) and line.partition("=")[0].strip() not in declared
    ]
    return [entry_of(subject).title, *equations, wording.settings(values)]
