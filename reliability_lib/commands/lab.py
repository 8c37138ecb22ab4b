"""`lab`: open JupyterLab on the first notebook."""

import argparse
from pathlib import Path
from typing import Any

_FIRST = "notebooks/00_start_here.ipynb"


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("lab", help="open JupyterLab; further options go to it")
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR")
    parser.set_defaults(handler=lab, options=[])


def lab(args: argparse.Namespace) -> int:
    from jupyterlab.labapp import main

    if not (args.folder / _FIRST).exists():
        raise ValueError(
            f"{args.folder} has no {_FIRST}: run `reliability-workbook init DIR` first"
        )
    root = f"--ServerApp.root_dir={args.folder.resolve()}"
    main([root, f"--LabApp.default_url=/lab/tree/{_FIRST}", *args.options])
    return 0
