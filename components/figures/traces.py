"""The parts that figures share: arrays, lines, markers and axes. A colour is the name of a CSS variable."""

import html
from binascii import b2a_base64
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._model import Range

Trace = dict[str, Any]
Figure = dict[str, Any]

DASHES = ("solid", "dash", "dot", "dashdot")


def variable_colour(index: int) -> str:
    return f"--variable-{index}"


def variant_colour(index: int) -> str:
    return f"--variant-{index}"


def plain(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return html.escape(text, quote=False)


def encoded(values: ArrayLike, dtype: str = "f4") -> dict[str, str]:
    data = np.ascontiguousarray(values, "<" + dtype)
    return {"dtype": dtype, "bdata": b2a_base64(data.data, newline=False).decode()}


def precision_for(ranges: Sequence[Range]) -> str:
    """Single precision halves a frame, but cannot draw a deep zoom or an extreme scale."""
    single = all(1e-3 * abs(high) + 1e-30 < high - low < 1e30 for low, high in ranges)
    return "f4" if single else "f8"


def _located(columns: Sequence[ArrayLike] | Floats, dtype: str) -> Trace:
    trace: Trace = {axis: encoded(values, dtype) for axis, values in zip("xyz", columns, strict=False)}
    return trace | {"type": "scatter", "hoverinfo": "skip"}


def line(
    columns: Sequence[ArrayLike] | Floats,
    colour: str,
    width: float,
    dash: str = "solid",
    dtype: str = "f4",
    **more: Any,
) -> Trace:
    """Through the points whose coordinates are in two or three columns. NaN lifts the pen."""
    style = {"color": colour, "width": width, "dash": dash}
    return _located(columns, dtype) | {"mode": "lines", "line": style} | more


def markers(
    columns: Sequence[ArrayLike] | Floats,
    fill: str,
    size: float,
    edge: str = "--ink",
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    style = {"color": fill, "size": size, "symbol": symbol, "line": {"color": edge, "width": size / 7}}
    return _located(columns, "f8") | {"mode": "markers", "marker": style} | more


def arrows(points: Floats, velocities: Floats, dtype: str, heads: bool = False) -> Trace:
    """The browser turns each point and direction into an arrow."""
    size = np.abs(velocities).max(axis=1, keepdims=True, initial=1e-300)
    u, v = (velocities / size).T
    directions = {"u": encoded(u), "v": encoded(v), "heads": heads}
    return line(points.T, "--ink" if heads else "--field", 1, dtype=dtype, field=directions)


def labels(
    columns: Sequence[ArrayLike] | Floats, texts: Sequence[str], colour: str, size: float = 13
) -> Trace:
    font = {"color": colour, "size": size, "weight": 700, "shadow": "auto"}
    return _located(columns, "f8") | {"mode": "text", "text": [*map(plain, texts)], "textfont": font}


def hovering(texts: Sequence[str]) -> Trace:
    return {"hovertext": [plain(text) for text in texts], "hoverinfo": "text"}


def axis(
    title: str, ends: Range | None = None, log: bool = False, colour: str = "--ink", **more: Any
) -> Trace:
    """A logarithmic axis is a linear one of exponents, which reaches far below the smallest double."""
    powers = {"tickprefix": "10<sup>", "ticksuffix": "</sup>", "exponentformat": "none"}
    return {
        "title": {"text": plain(title), "font": {"color": colour, "size": 15}, "standoff": 6},
        "type": "linear",
        "gridcolor": "--grid",
        "linecolor": "--rule",
        "showline": True,
        "mirror": True,
        "zeroline": False,
        **({"range": list(ends)} if ends else {}),
        **(powers if log else {"exponentformat": "power"}),
        **more,
    }


def figure(data: list[Trace], title: str, meta: dict[str, Any] | None = None, **layout: Any) -> Figure:
    """`title` names the plot where it is exported. `meta` tells the scripts how it answers the user."""
    common = {
        "margin": {"l": 58, "r": 10, "t": 8, "b": 44, "autoexpand": False},
        "font": {"color": "--ink", "size": 13},
        "paper_bgcolor": "--paper",
        "plot_bgcolor": "--paper",
        "hoverlabel": {"bgcolor": "--paper", "bordercolor": "--rule", "font": {"color": "--ink"}},
        "hovermode": "closest",
        "showlegend": False,
        "dragmode": False,
        "meta": {"title": title, **(meta or {})},
    }
    return {"data": data, "layout": common | layout}
