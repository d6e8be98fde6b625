"""The mathematics of Nullcline, usable without the page."""
