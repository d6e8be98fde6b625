"""Builds the Dash app. `nullcline` serves it, and so does `gunicorn --preload app:server`."""

import os
from pathlib import Path

from dash import Dash

from components import page as _page
from components.server.delivery import compress as _compress
from components.server.delivery import under_prefix as _under_prefix
from components.server.guards import guard as _guard
from components.server.guards import show_input_error as _show_input_error
from components.server.routes import routes as _routes
from components.server.warming import warm_up as _warm_up

__all__ = ["server"]


def _build() -> Dash:
    prefix = f"/{os.environ.get('NULLCLINE_PREFIX', '').strip('/')}/".replace("//", "/")
    app = Dash(
        __name__,
        title="Nullcline",
        update_title=None,
        assets_folder=str(Path(__file__).with_name("assets")),
        # Only main.mjs gets a script tag. A tag's address ends in ?m=, so an imported module would run twice.
        assets_ignore=r"(?<!^main)\.mjs$",
        index_string=_page.INDEX.replace("{%prefix%}", prefix),
        routes_pathname_prefix="/",
        requests_pathname_prefix=prefix,
        on_error=_show_input_error,
        shared_storage=None,
        enable_mcp=False,
    )
    app.scripts.append_script({"namespace": "plotly", "relative_package_path": "package_data/plotly.min.js"})
    # Modules run later than Dash's own start would, and the layout needs their components.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    app.layout = _page.layout()
    app.server.register_blueprint(_routes)
    app.server.after_request(_compress)
    app.server.wsgi_app = _under_prefix(app.server.wsgi_app, prefix)
    _guard(app)
    return app


server = _build().server
_warm_up(server)
