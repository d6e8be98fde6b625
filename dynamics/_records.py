"""Records that Python, kernels and machine code share by reference.

A record is declared as a class of annotations, with each array's shape in `Annotated`. The type checker
reads the class, and NumPy lays out the memory.
"""

from functools import cache
from operator import attrgetter, itemgetter
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

from dynamics._arrays import Flags, Floats, Integers

Record = TypeVar("Record")

_ELEMENTS = {int: "i8", float: "f8", bool: "?", Integers: "i8", Floats: "f8", Flags: "u1"}


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))


@cache
def layout_of(declared: type) -> np.dtype[Any]:
    fields = []
    for name, hint in get_type_hints(declared, include_extras=True).items():
        element, shape = get_args(hint) if get_origin(hint) is Annotated else (hint, ())
        fields.append((name, _ELEMENTS[element], shape))
    # numba finds a record's memory by its `data`. NumPy's own describes every field anew for each call.
    members = {name: _field(name) for name, _, _ in fields} | {"data": property(attrgetter("base.base"))}
    scalar = type(declared.__name__, (np.void,), members)
    return np.dtype((scalar, np.dtype(fields, align=True)))


def offset_of(declared: type, field: str) -> int:
    """In bytes."""
    return layout_of(declared).fields[field][1]  # type: ignore[index]


def new_record(declared: type[Record], beginning: bytes | None = None) -> Record:
    """All zeros, or else these first bytes and nothing defined after them, which is far quicker."""
    layout = layout_of(cast(type, declared))
    # Plain bytes are quicker to allocate than a record, whose every field NumPy would look at.
    memory = (np.zeros if beginning is None else np.empty)(layout.itemsize, np.uint8)
    if beginning is not None:
        memory.data[: len(beginning)] = beginning
    return cast(Record, np.ndarray(1, layout, memory)[0])


def bytes_before(record: object, field: str) -> bytes:
    """A `beginning` for `new_record`."""
    scalar = cast(Any, record)
    return bytes(scalar.tobytes()[: scalar.dtype.fields[field][1]])
