"""A real server on loopback, for the length of a benchmark."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection

import psutil


@dataclass(frozen=True)
class Running:
    port: int
    pid: int
    ready_after: float

    def megabytes(self) -> float:
        """Memory that the workers share is counted once."""
        parent = psutil.Process(self.pid)
        return sum(process.memory_full_info().pss for process in (parent, *parent.children())) / 1e6


def _is_ready(port: int) -> bool:
    with suppress(OSError):
        connection = HTTPConnection("127.0.0.1", port)
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    return False


@contextmanager
def running() -> Iterator[Running]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    began = time.perf_counter()
    command = [sys.executable, "-m", "nullcline", "--port", str(port), "--workers", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            while not _is_ready(port):
                if process.poll() is not None:
                    raise RuntimeError("the server did not start")
                time.sleep(0.05)
            yield Running(port, process.pid, time.perf_counter() - began)
        finally:
            process.terminate()
