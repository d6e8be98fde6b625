import subprocess
import sys


def pytest_sessionstart(session):
    """Workers that found no compiled kernels would each compile them, and write one cache at once."""
    if session.config.pluginmanager.has_plugin("dsession"):
        subprocess.run([sys.executable, "-c", "import app"], cwd=session.config.rootpath, check=True)
