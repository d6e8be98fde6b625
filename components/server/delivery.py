"""Getting bytes to the browser: compression, caching, and a URL prefix."""

import gzip
from collections.abc import Iterable
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, request

_SMALLEST_WORTH_PACKING = 1000
_A_YEAR = 365 * 24 * 3600


@lru_cache(64)
def _packed_once(data: bytes) -> bytes:
    """A class fetches the same megabytes of script in the same minute."""
    return gzip.compress(data, 6)


def compress(response: Response) -> Response:
    # Frames are numbers in base64: packing them would cost more time than it saves.
    if response.status_code != 200 or request.path == "/_frame":
        return response
    is_file = request.path.startswith(("/assets/", "/_dash-component-suites/"))
    if is_file and "m" in request.args:  # Dash puts the file's time there, so an edit changes the address
        response.headers["Cache-Control"] = f"max-age={_A_YEAR}"
    response.vary.add("Accept-Encoding")
    response.direct_passthrough = False
    data = response.get_data()
    if "gzip" in request.accept_encodings and len(data) > _SMALLEST_WORTH_PACKING:
        response.set_data(_packed_once(data) if is_file else gzip.compress(data, 1))
        response.content_encoding = "gzip"
    return response


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Answer with and without the prefix, so that it does not matter whether a proxy strips it."""

    def stripped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, start_response)

    return stripped
