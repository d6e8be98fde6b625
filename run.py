"""Set up a private environment in .venv, and use it. This needs nothing but Python.

python run.py [ARGUMENTS]        run `nullcline` with these arguments; with none, serve the dashboard
python run.py test [ARGUMENTS]   run the tests on several cores, passing these arguments to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).resolve().parent
_ENVIRONMENT = _ROOT / ".venv"
_PYTHON = str(_ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def _install(extras: str) -> None:
    """Only when the requirements have changed, so that a later start needs no network."""
    requirements = b"".join((_ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(requirements + bytes(_ROOT)).hexdigest()[:16]
    done = _ENVIRONMENT / f"installed-{digest}{extras}"
    if done.exists():
        return
    print("Installing into .venv ...", flush=True)
    if not Path(_PYTHON).exists():
        venv.create(_ENVIRONMENT, with_pip=True)
    pip = [_PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", "constraints.txt", "--editable", f".{extras}"], cwd=_ROOT):
        sys.exit("The installation failed. The messages above say why.")
    done.touch()


def _become(command: list[str]) -> None:
    """Signals then reach the server itself. Windows cannot replace a process, so there it waits."""
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Nullcline needs Python 3.11 or newer.")
    if sys.argv[1:2] == ["test"]:
        _install("[test]")
        os.chdir(_ROOT)
        _become([_PYTHON, "-m", "pytest", "--numprocesses=auto", *sys.argv[2:]])
    _install("")
    _become([_PYTHON, "-m", "nullcline", *sys.argv[1:]])
