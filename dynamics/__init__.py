"""The mathematics of Nullcline, usable without the page.

>>> import dynamics
>>> model = dynamics.load("rosenzweig-macarthur", values={"K": 2})
>>> [point.stability for point in dynamics.equilibria(model).equilibria]
['unstable', 'stable', 'unstable']

The names below are public. Every module whose name begins with an underscore is private.
"""

from dynamics._api import Model, cycles, diagram, equilibria, load, lyapunov, orbit, parse
from dynamics._errors import InputError

__all__ = ["InputError", "Model", "cycles", "diagram", "equilibria", "load", "lyapunov", "orbit", "parse"]
