"""Subroutines that do not count references to their arrays."""

from typing import Any

from dynamics._kernel import Function, subroutine


def uncounted(function: Function) -> Function:
    """A `subroutine` that allocates nothing and returns no array.

    Passing a tuple of arrays otherwise costs two atomic operations for each, which is more than the work.
    """
    dispatcher: Any = subroutine(function)
    dispatcher.targetoptions["_nrt"] = False
    return dispatcher
