"""`lab`: open JupyterLab on the first notebook."""

import argparse
import os
from pathlib import Path
from typing import Any

_FIRST = "00_start_here.ipynb"


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "lab",
        help="open the notebooks in JupyterLab",
        description="Open the notebooks in JupyterLab. Other options, such as --port, go to it.",
    )
    where = "a folder made by init; default this one"
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help=where)
    parser.set_defaults(handler=lab, options=[])


def lab(args: argparse.Namespace) -> int:
    folder, options = args.folder, args.options
    if options and args.words[0] == options[0] and not folder.is_dir():
        folder, options = Path(), args.words  # as in `lab --port 8900`
    first = next((p for p in (f"notebooks/{_FIRST}", _FIRST) if (folder / p).exists()), None)
    if not first:
        raise ValueError(
            f"{folder.resolve()} has no lessons: run `reliability-workbook init DIR` first"
        )
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # our kernel before the user's own
    from jupyterlab.labapp import main

    root = f"--ServerApp.root_dir={folder.resolve()}"
    main([root, f"--LabApp.default_url=/lab/tree/{first}", *options])
    return 0
