import os
import shutil
import subprocess

import numpy as np
import pytest


@pytest.fixture
def xppaut(tmp_path):
    """Runs XPPAUT itself on a file's text, and gives the last row of its output: t, then the variables."""
    if not shutil.which("xppaut") and not os.environ.get("CI"):
        pytest.skip("XPPAUT is not installed")

    def last_row(text):
        (tmp_path / "model.ode").write_text(text, encoding="ascii")
        command = ["xppaut", "model.ode", "-silent"]
        subprocess.run(
            command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, timeout=30, check=True
        )
        return np.loadtxt(tmp_path / "output.dat", ndmin=2)[-1]

    return last_row
