"""The routes beside Dash's own. Only /healthz is public: the others serve the page's scripts."""

from typing import Any

import orjson
from flask import Blueprint, Response, request

from components.frames import frame
from components.jobs import Job, advance_job
from components.scene import Scene
from components.server.fairness import Turns

routes = Blueprint("nullcline", __name__)
_turns = Turns()


def _json(value: Any) -> Response:
    return Response(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")


@routes.get("/healthz")
def health() -> Response:
    """Kernels are warmed before the app exists, so any answer means that it is ready."""
    return Response("ready\n", mimetype="text/plain")


@routes.post("/_frame")
def drag_frame() -> Response:
    with _turns.frame():
        return _json(frame(Scene.model_validate_json(request.get_data())))


@routes.post("/_slice")
def job_slice() -> Response:
    job = Job.model_validate_json(request.get_data())
    with _turns.slice():
        return _json(advance_job(job))
