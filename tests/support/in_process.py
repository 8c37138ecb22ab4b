"""Run a lesson's code without a kernel, and keep what it says."""

import contextlib
import io
import sys
from dataclasses import dataclass
from unittest import mock

import nbformat

from reliability_lib import course
from reliability_lib.course import parameters
from reliability_lib.teaching import page, scoreboard
from reliability_lib.teaching.batch_protocol import METADATA
from reliability_lib.teaching.explorer import Explorer


@dataclass
class Run:
    names: dict
    results: dict
    text: str


def run_notebook(path, values, patches=()):
    names, results, text = {}, {}, io.StringIO()

    def display(bundle, metadata=None, **_):
        print(bundle.get("text/plain", ""))
        results.update((metadata or {}).get(METADATA, {}).get("results", {}))

    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stdout(text))
        stack.enter_context(mock.patch.dict(parameters.chosen))
        stack.enter_context(mock.patch.object(page, "display", display))
        for patch in patches:
            stack.enter_context(patch)
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                names.update(values)
    return Run(names, results, text.getvalue())


def run_lesson(name, /, **values):
    """The lesson at these parameters, less its figures, explorers and scoreboard."""
    lesson = course.find(name)
    patches = [
        mock.patch.object(page, "show"),
        mock.patch.object(Explorer, "show"),
        mock.patch.object(scoreboard, "report"),
    ]
    if lesson.part("figures"):
        patches.append(mock.patch.object(sys.modules[lesson.package], "figures"))
    return run_notebook(lesson.path, values, patches)
