"""Executing one notebook with papermill, on this interpreter's kernel."""

import sys
from pathlib import Path
from typing import Any

from ..batch_protocol import WIDGET_VIEW
from ..parameters import NOTEBOOKS


def select(words: list[str]) -> list[str]:
    """The notebooks that `words` name, by number or by part of the name; all if there are none."""
    chosen = set()
    for word in words:
        stem = Path(word).name.removesuffix(".ipynb").lower()
        found = [
            n for n in NOTEBOOKS if (int(n[:2]) == int(stem) if stem.isdecimal() else stem in n)
        ]
        if len(found) != 1:
            raise ValueError(f"{word!r} must name one of {', '.join(NOTEBOOKS)}")
        chosen.add(found[0])
    return sorted(chosen or NOTEBOOKS)


def strip_widgets(notebook: Any) -> None:
    """Without its widget view, an explorer's output shows its still picture."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def execute_notebook(
    source: Path, destination: Path, parameters: dict[str, Any], *, timeout: float, cwd: Path
) -> None:
    import papermill
    from jupyter_client.kernelspec import KernelSpec
    from jupyter_client.manager import AsyncKernelManager

    class OwnKernel(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            return KernelSpec(argv=[*launch, "--log-level=ERROR"], language="python")

    papermill.execute_notebook(
        source,
        destination,
        parameters,
        cwd=cwd,
        progress_bar=False,
        execution_timeout=max(1, round(timeout)),
        kernel_manager_class=OwnKernel,
        shutdown_kernel="immediate",
        record_timing=False,
    )
