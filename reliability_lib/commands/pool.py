"""Running jobs side by side, each in a worker process that can be stopped with its kernel."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from .execute import kill_kernels
from .jobs import Job

# Each job's linear algebra gets one thread. The jobs share the cores already, and one thread adds
# up in the same order on every run. Each library that NumPy may be built on has its own variable.
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "BLIS_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",  # Accelerate, on macOS
}
# A worker times each of its own cells. In case the worker itself hangs, it is stopped after
# `_LONGEST_RUN` times a cell's timeout, plus the time allowed for starting.
_LONGEST_RUN, _START_UP_SECONDS = 50, 120


def cores() -> int:
    """The cores that this process may use, which on a shared server is not all of them."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self, job: Job, timeout: float) -> None:
        self.job, self.scratch = job, Path(tempfile.mkdtemp(prefix="workbook-"))
        order = {"source": str(job.source), "parameters": job.parameters, "timeout": timeout}
        (self.scratch / "job.json").write_text(json.dumps(order), encoding="utf-8")
        self._deadline = time.monotonic() + _START_UP_SECONDS + _LONGEST_RUN * timeout
        module = f"{__package__}.worker"
        with (self.scratch / "log").open("wb") as log:
            self._process = subprocess.Popen(
                # -P: a user's own random.py or yaml.py in this folder must not be imported.
                [sys.executable, "-P", "-m", module, str(self.scratch), str(os.getpid())],
                env=os.environ | _ONE_THREAD | {"TMPDIR": str(self.scratch)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def outcome(self) -> dict[str, Any] | None:
        """The run's status, results and any error, or None while it is still at work."""
        if (status := self._process.poll()) is None:
            if time.monotonic() < self._deadline:
                return None
            return {"status": "timeout", "results": {}, "error": "its process stopped answering"}
        if status == 0:
            return json.loads((self.scratch / "outcome.json").read_bytes())
        log = (self.scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        error = f"its process ended with status {status}" + (f": {log}" if log else "")
        return {"status": "failed", "results": {}, "error": error}

    def close(self) -> None:
        if self._process.poll() is None:
            with suppress(psutil.Error):
                worker = psutil.Process(self._process.pid)
                worker.suspend()  # so that it cannot start another kernel meanwhile
                kill_kernels(worker)
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self.scratch, ignore_errors=True)


def run_all(
    jobs: list[Job],
    at_once: int,
    timeout: float,
    finished: Callable[[Job, Path, dict[str, Any]], None],
) -> None:
    """Run the jobs. As each ends, call `finished` with it, its files' folder and its outcome."""
    waiting = deque(jobs)
    running: list[_Worker] = []
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                running.append(_Worker(waiting.popleft(), timeout))
            time.sleep(0.05)
            for worker in list(running):
                if outcome := worker.outcome():
                    finished(worker.job, worker.scratch, outcome)
                    worker.close()
                    running.remove(worker)
    finally:
        for worker in running:
            worker.close()
