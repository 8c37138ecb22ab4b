"""`init`: lay out the notebooks and data, keeping every file that is already there."""

import argparse
from pathlib import Path
from typing import Any

from .. import paths


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("init", help="copy the notebooks and data; never overwrites")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.set_defaults(handler=init)


def init(args: argparse.Namespace) -> int:
    for source in [*paths.NOTEBOOKS.glob("*.ipynb"), *paths.DATA.glob("*.*")]:
        target = args.folder / source.relative_to(paths.ROOT)
        if target.exists() or target.is_symlink():
            print(f"Kept {target}")
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name}.partial")
        partial.write_bytes(source.read_bytes())
        partial.rename(target)
    print(f"Open it with: reliability-workbook lab {args.folder}")
    return 0
