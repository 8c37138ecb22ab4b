"""`mark`: check a homework's answers, and list what needs the lecturer's eye."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .cases import folder_name
from .homework import _student_column, add_table_options
from .output import Output, spreadsheet, write_whole

_MOST_PRINTED = 10


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "mark",
        help="mark a homework's answers",
        description="Mark the homework in DIR. OUT gets the marks, a file for the gradebook, a "
        "page of feedback for each student, and review.csv with whatever could not be marked. "
        "DIR keeps your decisions for every later marking. Nothing that was handed in is executed.",
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder that `homework` wrote")
    what = "a table of answers, or a folder or a zip of worksheets; repeat it to add late work"
    add("--answers", type=Path, action="append", required=True, metavar="FILE", help=what)
    add("--out", type=Path, required=True, metavar="OUT", help="the output folder")
    what = "the column of an exercise that is not found by itself; may be repeated"
    add("--column", action="append", default=[], metavar="EXERCISE=HEADING", help=what)
    what = "a copy of review.csv, with its column 'decision' filled in"
    add("--decisions", type=Path, metavar="FILE", help=what)
    what = "of a student's attempts, count the latest (default: as last time, and at first not)"
    add("--latest", action=argparse.BooleanOptionalAction, help=what)
    add_table_options(parser)
    parser.set_defaults(handler=mark)


def _has_worksheets(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in (".zip", ".ipynb")


def _handed_in(args: argparse.Namespace, set_: Any) -> list[Any]:
    """The work in all that --answers names."""
    from ..homework import returns

    paths = args.answers if isinstance(args.answers, list) else [args.answers]
    if args.column and all(map(_has_worksheets, paths)):
        raise ValueError("--column is for a table of answers, and not for worksheets")
    handed = []
    for i, path in enumerate(paths):
        if _has_worksheets(path):
            more = returns.from_folder(path, set_, args.encoding)
        else:
            more = _in_table(args, path, set_, late=i > 0)
        handed += [replace(x, where=x.where + f" of {path.name}" * (i > 0)) for x in more]
    return handed


def _in_table(args: argparse.Namespace, path: Path, set_: Any, *, late: bool) -> list[Any]:
    """The work in a table. One of `late` work need not have the headings that --column names."""
    from ..homework import returns

    read = partial(returns.from_table, path, set_, _student_column(args, path, set_, late=late))
    try:
        handed, found = read(args.encoding, args.column)
    except ValueError:
        if not (late and args.column):
            raise
        handed, found = read(args.encoding)
    names = [exercise.name for exercise in set_.exercises]
    labelled = [x for x in names if x not in found and any(x in one.answers for one in handed)]
    if labelled:
        print("The text beside the answers says which exercise each is for, row by row.")
    for name in (name for name in names if name not in labelled):
        if name not in found:
            print(f"Found no column for {name}: name it with --column {name}=HEADING")
        elif found[name] != name:
            print(f"Read {name} from the column {found[name][:60]!r}")
    return handed


def _print_doubts(doubts: list[Any], path: Path) -> None:
    print(f"{len(doubts)} to review, listed in {path}:")
    for student, exercise, _, where, problem in doubts[:_MOST_PRINTED]:
        subject = ", ".join(filter(None, (student and repr(student), exercise, where)))
        print(f"  {subject}: {problem}")
    print(
        "In a copy of that file, fill in 'decision': a mark for an answer, a student for work in "
        "doubt, 1 for the attempt that counts, or else 0. Then mark again with --decisions COPY."
    )


def mark(args: argparse.Namespace) -> int:
    from ..homework import _decisions, _reports, assignment, marking

    # A program that was written for version 1.1 does not give these.
    args = argparse.Namespace(**{"column": [], "decisions": None, "latest": None} | vars(args))
    set_ = assignment.load(args.folder)
    handed = _handed_in(args, set_)
    out = Output(args.out)
    with out.held():
        if (review := out.root / "review.csv").is_file() and not out.intact(review):
            raise ValueError(
                f"{args.out / review.name} has been edited, and would be written over: give it "
                "another name, and pass that to --decisions"
            )
        decisions = _decisions.Decisions(set_, args.folder)
        before = decisions.dumps()
        decisions.latest = decisions.latest if args.latest is None else args.latest
        if args.decisions:
            decisions.give(args.decisions, args.encoding)
        marks, doubts = marking.mark(set_, handed, decisions)
        notes = decisions.close()
        reports = _reports.Reports(set_, marks, doubts, decisions)
        tables = reports.tables(args.folder.resolve().name)
        files = {out.root / name: spreadsheet(rows) for name, rows in tables.items()}
        pages = out.root / "feedback"
        files |= {pages / f"{folder_name(who)}.html": reports.page(who) for who in set_.sheets}
        for path in files:
            out.claim(path)
        if decisions.dumps() != before:
            write_whole(args.folder / _decisions.RECORD, decisions.dumps())
        for path, content in files.items():
            out.write(path, content)
        for path in filter(out.intact, set(pages.iterdir()) - files.keys()):
            out.remove(path)  # the page of a student of another homework
    for note in notes + ["The latest attempt of each student counts."] * decisions.latest:
        print(note)
    if decisions.made:
        count = len(decisions.applied & decisions.made.keys())
        print(f"Applied {count} of your decisions. All are in {args.out / 'decided.csv'}")
    right = sum(one.correct == 1 for one in marks)
    print(f"{right} of {len(marks)} answers are right. See {args.out / 'marks.csv'}")
    if reports.waiting:
        share = f"{len(reports.waiting)} of {len(set_.sheets)}"
        print(f"gradebook.csv leaves {share} totals blank until they are settled.")
    if doubts:
        _print_doubts(doubts, args.out / "review.csv")
    return 0
