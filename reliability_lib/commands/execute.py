"""Executing one notebook with papermill, on this interpreter's kernel."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from .. import course
from ..teaching.batch_protocol import WIDGET_VIEW

_LONGEST_SOCKET_FOLDER = 80  # a socket's whole path may have about 100 bytes


def select(words: list[str]) -> list[str]:
    """The notebooks that `words` name, by number or by part of the name; all if there are none."""
    return sorted({lesson.notebook for lesson in [*map(course.find, words)] or course.catalogue()})


def read_notebook(path: Path) -> Any:
    import nbformat

    try:
        return nbformat.read(path, 4)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {str(error).splitlines()[0]}") from None


def strip_widgets(notebook: Any) -> None:
    """Remove the notebook's widgets, so that each explorer shows its still picture."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def execute_notebook(
    source: Path, destination: Path, parameters: dict[str, Any], *, timeout: float, cwd: Path
) -> None:
    """Write `source`, executed, to `destination`. If a cell fails, it is written up to there."""
    import papermill
    from jupyter_client.kernelspec import KernelSpec
    from jupyter_client.manager import AsyncKernelManager
    from papermill.engines import NBClientEngine, papermill_engines

    class SaveOnce(NBClientEngine):
        """Saves the notebook once, at the end, even after a timeout.

        Papermill either saves after every cell, which nearly doubles the time, or else saves
        nothing after a timeout.
        """

        @classmethod
        def execute_managed_notebook(cls, nb_man: Any, *args: Any, **options: Any) -> Any:
            try:
                return super().execute_managed_notebook(nb_man, *args, **options)
            finally:
                nb_man.output_path = target

    class OwnKernel(AsyncKernelManager):
        """A kernel of this interpreter, whatever kernels and IPython profile the user has."""

        def __init__(self, **options: Any) -> None:
            # Kernels that start together can pick the same TCP port. Socket files cannot clash.
            if os.name == "posix" and len(os.fsencode(home)) < _LONGEST_SOCKET_FOLDER:
                options |= {"transport": "ipc", "ip": os.path.join(home, "kernel")}
            super().__init__(connection_file=os.path.join(home, "kernel.json"), **options)

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            without_profile = {"IPYTHONDIR": home}
            return KernelSpec(
                argv=[*launch, "--log-level=ERROR"], language="python", env=without_profile
            )

    target = str(destination.resolve())
    papermill_engines.register("save_once", SaveOnce)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        papermill.execute_notebook(
            _as_template(str(source.resolve())),
            _as_template(target),
            parameters,
            engine_name="save_once",
            request_save_on_cell_execute=False,
            kernel_name="python3",
            language="python",
            cwd=cwd,
            progress_bar=False,
            execution_timeout=max(1, round(timeout)),
            kernel_manager_class=OwnKernel,
            shutdown_kernel="immediate",
            record_timing=False,
        )


def kill_kernels(worker: psutil.Process) -> None:
    for kernel in worker.children(recursive=True):
        with suppress(psutil.Error):
            kernel.kill()


def _as_template(path: str) -> str:
    """`path` with its braces doubled, since papermill would fill them with parameters."""
    return path.replace("{", "{{").replace("}", "}}")


def cause(failure: Exception) -> str:
    """One line that says why a notebook stopped."""
    kind = getattr(failure, "ename", type(failure).__name__)
    message = str(getattr(failure, "evalue", failure)).partition("\nHere is a preview")[0]
    return f"{kind}: {' '.join(message.split())}"[:1000]


def renew(source: Path) -> Any:
    """`source` with fresh outputs and nothing else changed. A failure is a `ValueError`."""
    from papermill import PapermillExecutionError

    notebook = read_notebook(source)
    with tempfile.TemporaryDirectory() as folder:
        try:
            execute_notebook(source, Path(folder, source.name), {}, timeout=300, cwd=source.parent)
        except (PapermillExecutionError, TimeoutError, RuntimeError) as failure:
            where = f" in cell {failure.exec_count}" if hasattr(failure, "exec_count") else ""
            raise ValueError(f"{source.name} stopped{where}: {cause(failure)}") from None
        executed = read_notebook(Path(folder, source.name))
    for cell, done in zip(notebook.cells, executed.cells, strict=True):
        cell.update({k: done[k] for k in ("outputs", "execution_count") if k in done})
    strip_widgets(notebook)
    return notebook
