"""Real servers on loopback, for the tests that need one."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request

import pytest

START_SECONDS = 600  # the very first start compiles every kernel


def program(*names):
    """The path of a program that a test needs. Without it the test skips, except in CI."""
    path = next(
        filter(None, (shutil.which(name) or shutil.which(name, path="/usr/sbin") for name in names)), None
    )
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
        return response.read()


class Server:
    """A command that answers /healthz on a port, started and stopped by its own process id."""

    def __init__(self, *arguments, command=None, port=None, **options):
        self.port = port or free_port()
        own = [sys.executable, "-m", "nullcline", "--port", str(self.port), *arguments]
        self.command, self.options = command or own, options
        self.url = f"http://127.0.0.1:{self.port}/"

    def start(self):
        self.process = subprocess.Popen(self.command, **self.options)
        deadline = time.monotonic() + START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                fetch(self.url + "healthz")
            except OSError:
                time.sleep(0.1)
            else:
                return self
        self.stop()
        raise AssertionError(f"{self.command} did not become ready")

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)

    __enter__ = start

    def __exit__(self, *_):
        self.stop()
