"""Time and memory of `run --cases` as the table grows. See docs/batch.md."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

MIB = 2**20
COMMAND = "from reliability_lib.commands.main import main; raise SystemExit(main())"


def watch(arguments: list[str]) -> tuple[float, float, float]:
    """Seconds, then the peak resident MiB of the command alone and with its workers and kernels."""
    start, own, together = time.monotonic(), 0, 0
    process = psutil.Popen([sys.executable, "-c", COMMAND, *arguments], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            sizes = [p.memory_info().rss for p in (process, *process.children(recursive=True))]
            own, together = max(own, sizes[0]), max(together, sum(sizes))
        time.sleep(0.25)
    if process.returncode:
        sys.exit(f"the command ended with status {process.returncode}")
    return time.monotonic() - start, own / MIB, together / MIB


def measure(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        cases, out = Path(folder, "cases.csv"), Path(folder, "out")
        cases.write_text("v_S\n" + "".join(f"{v:.5f}\n" for v in np.linspace(0.05, 0.2, count)))
        arguments = ["run", "1", "--cases", str(cases), "--out", str(out)]
        seconds, own, together = watch(arguments)
        assert len(json.loads((out / "results.json").read_bytes())["runs"]) == count
        disk = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / MIB
        print(
            f"{count} cases: {seconds:.0f} s, {seconds / count:.1f} s a case; "
            f"command {own:.0f} MiB, all processes {together:.0f} MiB; disk {disk:.0f} MiB; "
            f"again, with nothing to do, {watch(arguments)[0]:.1f} s",
            flush=True,
        )
    return seconds


if __name__ == "__main__":
    few, many = measure(10), measure(100)
    print(f"Ten times the cases took {many / few:.1f} times as long.")
