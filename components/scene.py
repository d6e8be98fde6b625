"""The scene: all that the user sees and has set. It lives in the browser, and is the link and the saved file.

Stored scenes must open in every later release. A new field needs a default that keeps the old picture;
any other change needs a new `VERSION` and a migration in links.py.
"""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from dynamics._entry import Entry
from dynamics._flow import Method
from dynamics._model import MAX_PARAMETERS, MAX_VARIABLES, Range

VERSION: Literal[1] = 1
LESSON_VERSION: Literal[1] = 1
MAX_SEEDS = 100
MAX_SPAN = 1e9
MAX_TEXT = 100_000
MAX_EXPRESSION = 500
MAX_VARIANTS = 4
MAX_TITLE = 200
MAX_PROSE = 5000
MAX_STROKES = 40
MAX_STROKE_POINTS = 300
MAX_STEPS = 40
LARGEST = 1e100
TIME = "@time"  # the name of a time axis, and of a seed's starting time
OWN_LESSON = "@own"  # the id of the lesson that a scene carries

LAYERS = {
    "field": True,
    "nullclines": True,
    "equilibria": True,
    "manifolds": True,
    "orbits": True,
    "cycles": True,
    "theory": True,
    "basins": False,
    "section": False,
}


def is_span(ends: Range) -> bool:
    return ends[1] - ends[0] > 1e-13 * abs(ends[1]) + 1e-200 and max(map(abs, ends)) <= LARGEST


def _resolvable(ends: Range) -> Range:
    if not is_span(ends):
        raise ValueError("the lower end must be below the upper end")
    return ends


Name = Annotated[str, StringConstraints(max_length=100)]
Text = Annotated[str, StringConstraints(max_length=MAX_TEXT)]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Span = Annotated[tuple[Number, Number], AfterValidator(_resolvable)]
State = Annotated[dict[Name, Number], Field(max_length=MAX_VARIABLES + 1)]
Window = Annotated[dict[Name, Span], Field(max_length=MAX_VARIABLES)]
Values = Annotated[dict[Name, Number], Field(max_length=MAX_PARAMETERS)]
Choices = Annotated[dict[Name, Name], Field(max_length=MAX_PARAMETERS)]
Side = Literal[
    "series", "return-map", "section", "theory", "quantity", "rate", "potential", "linear", "levels", "steps"
]
Plot = Literal[
    "side-plot", "small-portrait", "variant-0", "variant-1", "variant-2", "variant-3", "fits", "residuals"
]
Title = Annotated[str, StringConstraints(max_length=MAX_TITLE)]
Prose = Annotated[str, StringConstraints(max_length=MAX_PROSE)]
Answer = Literal["field", "nullclines", "equilibria", "orbits", "cycles", "bifurcations"]
Control = Literal["models", "equations", "editor", "tabs", "layers", "axes", "zoom", "seeds", "side"]
Task = Literal["equilibria", "orbit", "nullclines", "bifurcations"]
Switches = Annotated[dict[Name, bool], Field(max_length=50)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Setting(Part):
    choices: Choices = {}
    parameters: Values = {}


class Subject(Setting):
    """A model with its values: `model` is the id of one that the server has, `own` a typed or opened one."""

    model: Name | None = None
    own: Entry | None = None


class Vector(Part):
    x: Number
    y: Number
    z: Number


class Camera(Part):
    eye: Vector = Vector(x=0.75, y=-1.8, z=0.7)
    center: Vector = Vector(x=0, y=0, z=-0.14)
    up: Vector = Vector(x=0, y=0, z=1)


class Section(Part):
    """Where `variable` rises through `level`, or with no level, where it peaks."""

    variable: Name = ""
    level: Number | None = None


class Levels(Part):
    """The expression whose level curves are drawn, as typed, and whether to shade by the sign of its rate."""

    expression: Annotated[str, StringConstraints(max_length=MAX_EXPRESSION)] = ""
    shaded: bool = False


class Steps(Part):
    """With no `size`, one is chosen from the time span."""

    method: Method = Method.EULER
    size: Annotated[float, Field(gt=0, le=MAX_SPAN)] | None = None


class View(Part):
    """`axes` names the plane's variables, then the third of the 3D view, which `space` turns on.

    `slice` gives new seeds the variables that a plot does not show. `log_window` is in powers of ten.
    While `fitted`, the window is drawn wider if need be, to hold every variant or an attractor in space.
    `main` is the plot that has taken the main place of its tab.
    """

    axes: Annotated[list[Name], Field(max_length=3)] = []
    space: bool = False
    camera: Camera | None = None
    window: Window = {}
    fitted: bool = False
    log: Switches = {}
    log_window: Window = {}
    slice: State = {}
    layers: Switches = {}
    until: Annotated[float, Field(gt=0, le=MAX_SPAN)] = 50.0
    transient: Annotated[float, Field(ge=0, lt=1)] = 0.0
    direction: Literal["forward", "backward", "both"] = "forward"
    side: Side = "series"
    chart: Annotated[int, Field(ge=0)] = 0
    quantity: Name = ""
    series_log: bool = False
    section: Section = Section()
    levels: Levels = Levels()
    steps: Steps = Steps()
    main: Plot | None = None


class Varied(Part):
    name: Name
    range: Span


class DiagramView(Setting):
    """The diagram on show. It keeps the values that it is for, whatever the sliders do afterwards.

    The axis of a variable with no declared range shows its `window`, unless `whole` fits it to the branches.
    """

    plan: Name | None = None
    vary: Annotated[list[Varied], Field(max_length=2)]
    window: Window = {}
    variable: Name = ""
    show: Literal["extremes", "log", "period", "orbits"] = "extremes"
    section: Section = Section()
    zoom: tuple[Span, Span] | None = None
    whole: bool = False


class Feeding(Part):
    """Feeding data as typed, as last fitted, and the noise and the seed to generate more with."""

    text: Text = ""
    fitted: Text = ""
    noise: Annotated[float, Field(ge=0, le=1)] = 0.025
    draw: Annotated[int, Field(ge=0, le=10**9)] = 0


class Comparison(Part):
    variants: Annotated[list[Setting], Field(max_length=MAX_VARIANTS)] = []
    show: Literal["portraits", "series", "diagrams"] = "portraits"
    overlaid: bool = False
    feeding: Feeding | None = None


class Place(Part):
    """A step of a lesson, counted from 0."""

    id: Name
    step: Annotated[int, Field(ge=0)] = 0


class Exercise(Part):
    """Its texts may hold TeX between dollars. `fixed` parameters show their values, but no sliders."""

    title: Title = ""
    instructions: Prose = ""
    solution: Prose = ""
    task: Task | None = None
    hidden: dict[Answer, bool] = {}
    omitted: dict[Control, bool] = {}
    fixed: Annotated[dict[Name, bool], Field(max_length=MAX_PARAMETERS)] = {}


class Stroke(Part):
    """A mark has one point. `name` is the kind of an equilibrium, or the variable of a nullcline."""

    points: Annotated[list[tuple[Number, Number]], Field(min_length=1, max_length=MAX_STROKE_POINTS)]
    name: Name = ""


class Sketch(Part):
    """Its points are in the coordinates of the plot that had these `axes`. `pen` picks the next name."""

    task: Task
    axes: Annotated[list[Title], Field(max_length=2)] = []
    strokes: Annotated[list[Stroke], Field(max_length=MAX_STROKES)] = []
    pen: Annotated[int, Field(ge=0)] = 0
    checked: bool = False


def _without_a_lesson(step: "Scene") -> "Scene":
    if step.own_lesson:
        raise ValueError("a step cannot hold a lesson")
    return step


class Lesson(Part):
    """Scenes in a row. As a file, it has a version of its own."""

    version: Literal[1] = LESSON_VERSION
    title: Title = ""
    summary: Prose = ""
    source: Title = ""
    steps: Annotated[list[Annotated["Scene", AfterValidator(_without_a_lesson)]], Field(max_length=MAX_STEPS)]


class Scene(Subject):
    """`draft` is the editor's text while it is open, which need not be a valid model.

    `ranges` holds the ends of the sliders. `revealed` and `sketch` are a student's work on the `exercise`.
    """

    version: Literal[1] = VERSION
    preset: Name | None = None
    draft: Text | None = None
    ranges: Annotated[dict[Name, Span], Field(max_length=MAX_PARAMETERS)] = {}
    seeds: Annotated[list[State], Field(max_length=MAX_SEEDS)] = []
    selected: Annotated[int, Field(ge=0)] = 0
    view: View = View()
    tab: Literal["explore", "bifurcations", "compare"] = "explore"
    diagram: DiagramView | None = None
    compare: Comparison = Comparison()
    lesson: Place | None = None
    own_lesson: Lesson | None = None
    exercise: Exercise | None = None
    revealed: dict[Answer | Literal["solution", "task"], bool] = {}
    sketch: Sketch | None = None


Lesson.model_rebuild()
