"""Serving the page: routes, guards, warming up, and the worker processes."""
