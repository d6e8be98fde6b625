"""What the server refuses, and how: always a clear message, and never a traceback."""

import logging
from typing import Annotated, Any

from dash import Dash, set_props
from flask import Response, abort, jsonify, request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from werkzeug.exceptions import HTTPException

from components.links import explain
from dynamics._errors import InputError

MAX_REQUEST_BYTES = 1_500_000

_log = logging.getLogger("nullcline")


class _Property(BaseModel):
    id: str
    property: str
    value: Any = None


class _CallbackRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    output: str
    outputs: _Property | list[_Property]
    inputs: Annotated[list[_Property], Field(min_length=1, max_length=1)]
    changedPropIds: list[str] = []
    parsedChangedPropsIds: list[str] = []


def show_input_error(error: Exception) -> None:
    """Dash's `on_error`. A user's mistake is an ordinary answer: the page says it, and keeps what it has."""
    if not isinstance(error, InputError):
        raise error
    set_props("message-text", {"children": str(error)})
    set_props("message", {"hidden": False})


def _refusal(error: Exception) -> tuple[Response, int]:
    if isinstance(error, InputError):
        message, status = str(error), 400
    elif isinstance(error, ValidationError):
        message, status = f"The request is not valid. {explain(error)}.", 400
    elif isinstance(error, HTTPException):
        too_large = f"The request is larger than the limit of {MAX_REQUEST_BYTES // 1000} kB."
        message, status = too_large if error.code == 413 else str(error.description), error.code or 400
    else:
        _log.error("A request failed.", exc_info=error)
        message, status = "The server could not do that. Your scene is unchanged.", 500
    return jsonify(error=message), status


def _check_callback(app: Dash) -> None:
    if request.content_encoding:
        abort(415, "Send the request uncompressed.")
    if request.method == "POST" and request.path.endswith("_dash-update-component"):
        call = _CallbackRequest.model_validate_json(request.get_data())
        outputs = call.outputs if isinstance(call.outputs, list) else [call.outputs]
        names = "...".join(f"{output.id}.{output.property}" for output in outputs)
        named = f"..{names}.." if isinstance(call.outputs, list) else names
        if call.output not in app.callback_map or call.output != named:
            abort(400, "The request names no callback of this page. Reload the page.")


def guard(app: Dash) -> None:
    policy = "; ".join(
        [
            "default-src 'self'",
            f"script-src 'self' {' '.join(app.csp_hashes())}",
            "style-src 'self' 'unsafe-inline'",
            "img-src 'self' data: blob:",
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'none'",
        ]
    )

    def add_headers(response: Response) -> Response:
        # There is no frame-ancestors, so that a course's page can embed this one.
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers["Permissions-Policy"] = "camera=(), geolocation=(), microphone=()"
        return response

    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.server.before_request(lambda: _check_callback(app))
    app.server.after_request(add_headers)
    app.server.register_error_handler(Exception, _refusal)
