"""`explore`: a lesson's explorers alone, without code, through Voilà."""

import argparse
import os
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import course


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "explore",
        help="show a lesson's explorers, without code",
        description="Show a lesson's explorers alone. Other options, such as --port, go to Voilà.",
    )
    parser.add_argument("lesson", help="number or name")
    parser.set_defaults(handler=explore, options=[])


def explore(args: argparse.Namespace) -> int:
    from nbformat import v4, write

    lesson = course.find(args.lesson)
    if not lesson.explorers:
        raise ValueError(f"{lesson.notebook} has no explorers: choose another lesson")
    if not find_spec("voila"):
        raise ValueError("this needs Voilà: install the workbook's `explore` extra")
    from voila.app import main

    code = f"from {lesson.package}.explorers import ALL\nfor one in ALL: one.show()"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # our kernel before the user's own
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, lesson.path.name)
        write(
            v4.new_notebook(cells=[v4.new_code_cell(code)], metadata={"kernelspec": kernel}), path
        )
        main([str(path), "--token", *args.options])
    return 0
