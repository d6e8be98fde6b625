"""Subroutines for the innermost loops of the search."""

from typing import Any

from numba.core.types.misc import unliteral

from dynamics._kernel import Function, subroutine


def uncounted(function: Function) -> Function:
    """A `subroutine` that counts no references, so it may neither allocate an array nor return one.

    Passing a tuple of arrays otherwise costs two atomic operations for each, which is more than the work.
    """
    dispatcher: Any = subroutine(function)
    dispatcher.targetoptions["_nrt"] = False
    # numba alone compiles a function again for each constant that is passed to it.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template(tuple(map(unliteral, args)), keywords)
    return dispatcher
