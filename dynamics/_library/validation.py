"""Checks that everything in an entry refers to something that exists."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dynamics._errors import InputError, ModelError
from dynamics._library.entry import DiagramPlan, Entry, Preset
from dynamics._library.settings import model_of, resolve_name, split_settings
from dynamics._model import Model
from dynamics._text.limits import MAX_CHARACTERS

MAX_CHECKED_CHARACTERS = (
    4 * MAX_CHARACTERS
)  # of model text, over all the combinations of options that are used


def validate_entry(entry: Entry) -> None:
    """Raises an `InputError` that names the key, unless every option, scene and diagram can be used."""
    _limit_work(entry)
    _check_text(entry, {})
    for name, choice in entry.choices.items():
        for option in choice.options:
            _check_text(entry, {name: option})
    for key, plans in ("scenes", entry.scenes), ("diagrams", entry.diagrams):
        ids = [plan.id for plan in plans]
        for plan in plans:
            with _under(f'{key} "{plan.id}"'):
                if ids.count(plan.id) > 1:
                    raise InputError("The id is used twice. Give each its own.")
                _check_plan(entry, plan)


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In {key}: {error}") from None


def _limit_work(entry: Entry) -> None:
    choices = entry.choices.values()
    longest = len(entry.equations) + sum(max(map(len, choice.options.values())) for choice in choices)
    settings = [scene.set for scene in entry.scenes] + [diagram.set for diagram in entry.diagrams]
    mixed = sum(len(setting.keys() & entry.choices) > 1 for setting in settings)
    variants = mixed + sum(len(choice.options) for choice in choices)
    if variants * longest > MAX_CHECKED_CHARACTERS:
        limit = f"the limit is {MAX_CHECKED_CHARACTERS:,} characters of model text in all"
        raise InputError(f"In choices: there are too many options for equations this long: {limit}.")


def _check_text(entry: Entry, choices: dict[str, str]) -> None:
    """Reports a mistake at its line within the equations or the option that holds it."""
    try:
        model_of(entry, choices)
    except ModelError as error:
        pieces = {"equations": entry.equations}
        for name, choice in entry.choices.items():
            option = choices.get(name, next(iter(choice.options)))
            pieces[f"choices.{name}.options.{option}"] = choice.options[option]
        line, where = error.line, "equations"
        for key, text in pieces.items():
            where, length = key, len(text.splitlines())
            if line <= length:
                break
            line -= length
        located = ModelError(error.cause, line, error.column)
        chosen = "".join(
            f" with {name} = {option}" for name, option in choices.items() if where == "equations"
        )
        raise InputError(f"In {where}{chosen}: {located}") from None


def _check_plan(entry: Entry, plan: Preset | DiagramPlan) -> None:
    with _under("set"):
        model = model_of(entry, split_settings(entry, plan.set)[0])
    variables = [variable.name for variable in model.variables]
    _check_names(entry, "window", plan.window, variables, "variable")
    if isinstance(plan, Preset):
        _check_names(
            entry, "seeds", {name for seed in plan.seeds or [] for name in seed}, variables, "variable"
        )
        _check_names(entry, "axes", plan.axes, variables, "variable")
        _check_names(entry, "log", plan.log, variables, "variable")
    else:
        _check_diagram(entry, plan, model, variables)


def _check_diagram(entry: Entry, plan: DiagramPlan, model: Model, variables: list[str]) -> None:
    _check_names(entry, "vary", plan.vary, [parameter.name for parameter in model.parameters], "parameter")
    _check_names(entry, "variable", filter(None, [plan.variable]), variables, "variable")


def _check_names(entry: Entry, key: str, names: Iterable[str], known: list[str], kind: str) -> None:
    with _under(key):
        for name in names:
            resolve_name(entry, name, known, kind)
