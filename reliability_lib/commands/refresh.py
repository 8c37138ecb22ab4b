"""`refresh`: execute the workbook's own notebooks in place, for committing."""

import argparse
from typing import Any

from .. import course
from .execute import renew, select
from .output import write_whole


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "refresh",
        help="renew the committed notebooks' outputs",
        description="Execute the workbook's own notebooks in place, and write out their "
        "exercises. One that fails is left alone.",
    )
    parser.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="number or name; default all"
    )
    parser.set_defaults(handler=refresh)


def refresh(args: argparse.Namespace) -> int:
    import nbformat

    from ..teaching.exercise_cells import write_exercises

    for name in select(args.notebooks):
        lesson = course.find(name)
        source = lesson.path
        before = source.read_bytes()
        notebook = renew(source)
        write_exercises(notebook, lesson.exercises)
        if source.read_bytes() != before:
            raise ValueError(f"{source} was saved while it ran, so it is kept: refresh it again")
        write_whole(source, f"{nbformat.writes(notebook)}\n".encode())
        print(f"Refreshed {name}", flush=True)
    return 0
