"""`init`: lay out the notebooks and data, keeping every file that is already there."""

import argparse
from pathlib import Path
from typing import Any

from .. import course, paths
from .output import write_whole


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "init",
        help="copy the notebooks and data; never overwrites",
        description="Copy the notebooks and data into DIR. A file that is there already is kept: "
        "to get a fresh copy, rename yours and run this again.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    parser.add_argument("--quiet", action="store_true", help="name only copies that are behind")
    parser.set_defaults(handler=init)


def init(args: argparse.Namespace) -> int:
    notebooks = [lesson.path for lesson in course.catalogue()]
    written = 0
    for source in [*notebooks, *sorted(paths.DATA.glob("[!.]*.*"))]:
        target, content = args.folder / source.relative_to(paths.ROOT), source.read_bytes()
        if not target.exists() and not target.is_symlink():
            target.parent.mkdir(parents=True, exist_ok=True)
            write_whole(target, content)
            written += 1
        elif not target.is_file() or target.read_bytes() != content:
            if not args.quiet:
                print(f"Kept {target}, which differs from the workbook's")
            elif target.exists() and source.stat().st_mtime > target.stat().st_mtime:
                print(f"The workbook has a newer {source.name}. To get it, rename {target}.")
    if not args.quiet:
        print(f"Wrote {written} files. Open them with: reliability-workbook lab {args.folder}")
    return 0
