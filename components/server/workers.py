"""The worker processes: gunicorn's, or waitress's threads on Windows, where gunicorn does not run."""

import math
import os
import socket
import sys
from pathlib import Path
from typing import Any
from wsgiref.types import WSGIApplication

from dynamics._errors import InputError

THREADS = 48  # most only wait their turn for a slice, and must not keep a frame waiting for a thread
# A frame gives up the GIL at each of its many kernels, and waits up to this long to get it back.
_SWITCH_SECONDS = 1e-3
_BACKLOG = 6  # requests in hand, beyond which a worker sheds connections
_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_MOST_WORKERS = 16


def available_cpus(groups: Path = _CONTROL_GROUPS) -> int:
    """The CPUs that this process may really use: a container's quota counts, not only the host's cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((groups / name).read_text() for name in files).split())
        except (OSError, ValueError):  # no such version of control groups, or a quota of "max"
            continue
        if quota > 0:
            return min(cores, math.ceil(quota / period))
    return cores


def check_address(host: str, port: int) -> None:
    """Before the slow start, not after it."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Try another --port or --host."
        ) from None


def serve_with_waitress(application: WSGIApplication, host: str, port: int) -> None:
    import waitress

    waitress.serve(application, host=host, port=port, threads=THREADS)


def _assign_core(arbiter: Any, worker: Any) -> None:
    """Handing the GIL from core to core is slow, so if there is a worker for each core, it keeps to one."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
    free = cores - {other.core for other in arbiter.WORKERS.values()}
    worker.core = min(free) if free and len(cores) == arbiter.num_workers else None
    worker.in_hand = set()


def _keep_to_core(_arbiter: Any, worker: Any) -> None:
    if worker.core is not None:
        os.sched_setaffinity(0, {worker.core})


def _shed_if_behind(worker: Any, request: Any) -> None:
    """A kept-alive connection stays with its worker. Once closed, it is taken up by the least busy one."""
    worker.in_hand.add(request)
    if len(worker.in_hand) > _BACKLOG:
        request.force_close()


def _serve_with_gunicorn(application: WSGIApplication, host: str, port: int, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    settings: dict[str, Any] = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "keepalive": 30,
        "timeout": 60,
        "graceful_timeout": 3,
        "loglevel": "warning",
        "pre_fork": _assign_core,
        "post_fork": _keep_to_core,
        "pre_request": _shed_if_behind,
        "post_request": lambda worker, request: worker.in_hand.discard(request),
        # Both of these would write to a file system that may be read-only.
        "control_socket_disable": True,
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return application

    Server().run()


def serve(application: WSGIApplication, host: str, port: int, workers: int | None) -> None:
    """Workers are forked from this warm process, so they share its compiled code and restart at once."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    if sys.platform == "win32":
        serve_with_waitress(application, host, port)
    else:
        _serve_with_gunicorn(application, host, port, workers or min(available_cpus(), _MOST_WORKERS))
