"""`homework`: a worksheet for each student, on their own numbers, and the key."""

import argparse
from pathlib import Path
from typing import Any

from .. import checks, course
from .cases import folder_name
from .output import Output, spreadsheet


def add_table_options(parser: argparse.ArgumentParser) -> None:
    about = "the heading of the students' names (default: student, or else as on the roster)"
    parser.add_argument("--student-column", default="student", metavar="NAME", help=about)
    parser.add_argument("--encoding", help="of the table, if it cannot be told")


def _student_column(args: argparse.Namespace, table: Path, set_: Any, *, late: bool = False) -> str:
    """The heading that was asked for, or else a usual one that the table has.

    Only the default gives way, unless the table is one of `late` work, which may be laid out apart.
    """
    from ..homework import register

    usual = [set_._column, "student"] if set_ and (late or args.student_column == "student") else []
    return register._first_found(table, [args.student_column, *usual], args.encoding)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "homework",
        help="make a worksheet for each student, and the key",
        description="Set a lesson's numeric and design exercises on each student's own numbers. "
        "Hand out what is in DIR/handout, or print DIR/print.html, and keep the rest of DIR for "
        "`mark`. For a late enrolment, run it again: nobody else's sheet changes.",
    )
    add = parser.add_argument
    add("lesson", help="number or name")
    add("--roster", type=Path, required=True, metavar="FILE", help="CSV or xlsx, a row a student")
    add("--out", type=Path, required=True, metavar="DIR", help="the homework's folder")
    add("--seed", type=int, metavar="N", help="another seed deals other numbers (default 0)")
    add_table_options(parser)
    parser.set_defaults(handler=homework)


def _assignment(args: argparse.Namespace, roster: dict[str, dict[str, str]], root: Path) -> Any:
    """The folder's assignment, or else a new one, with a sheet added for each new student."""
    from ..homework import _names, assignment, deal

    lesson = course.find(args.lesson)
    set_ = assignment.Assignment(lesson, checks.whole("--seed", args.seed or 0))
    if (root / assignment.RECORD).exists():
        set_ = assignment.load(root)
        if set_.lesson is not lesson or args.seed not in (None, set_.seed):
            raise ValueError(
                f"{args.out} holds the homework on lesson {set_.lesson.number} with seed "
                f"{set_.seed}: choose another --out"
            )
    names = [e.name for e in set_.exercises or filter(deal.can_be_set, lesson.exercises)]
    if not names:
        raise ValueError(f"{lesson.notebook} has no exercises to set: choose another lesson")
    renamed = _names.already_dealt(set_, roster)
    for student, old in renamed.items():
        print(f"Took {student!r} for {old!r}, who has a sheet")
    dealt = {assignment.identity(student): student for student in set_.sheets}
    students = {
        renamed.get(student) or dealt.get(assignment.identity(student), student): cells
        for student, cells in roster.items()
    }
    for student, cells in students.items():
        set_._roster[student] = set_._roster.get(student, {}) | cells
    listed = {assignment.identity(student): student for student in students}
    if gone := [student for who, student in dealt.items() if who not in listed]:
        print(f"Kept the sheets of those who have left the roster: {', '.join(gone)}")
    if new := {who: student for who, student in listed.items() if who not in dealt}:
        module = lesson.part("exercises")
        choices = [deal.variants(getattr(module, name), set_.seed) for name in names]
        for name, some in zip(names, choices, strict=True):
            print(f"{name}: {len(some)} sets of numbers")
        for who, student in new.items():
            set_.sheets[student] = [deal.pick(some, set_.seed, who) for some in choices]
    return set_


def _typed(key: str) -> str:
    """The key, in brackets if it has several numbers: a spreadsheet takes -3, 3 for a formula."""
    return f"({key})" if "," in key else key


def homework(args: argparse.Namespace) -> int:
    from ..homework import _pages, _roster, assignment, worksheet

    earlier = assignment.load(args.out) if (args.out / assignment.RECORD).exists() else None
    column = _student_column(args, args.roster, earlier)
    roster = _roster.read(args.roster, column, args.encoding)
    students = list(roster)
    course.find(args.lesson)  # refuse a wrong lesson before any folder is made
    print(f"The roster has {len(students)} students, from {students[0]!r} to {students[-1]!r}.")
    if (columns := list(roster[students[0]]))[1:]:
        print(f"These columns say who they are: {', '.join(map(repr, columns))}")
    out = Output(args.out)
    with out.held():
        set_ = _assignment(args, roster, out.root)
        set_._column = column
        opening, names = worksheet.imports(set_.lesson), [e.name for e in set_.exercises]
        dealt = {id(e): e for sheet in set_.sheets.values() for e in sheet}
        solved = {which: _typed(e.key()) for which, e in dealt.items()}  # once for all who share it
        key = [(who, e.name, solved[id(e)]) for who, sheet in set_.sheets.items() for e in sheet]
        blank = [(student, *[""] * len(names)) for student in set_.sheets]
        files = {
            assignment.RECORD: set_.dumps(),
            "key.csv": spreadsheet([("student", "exercise", "answer"), *key]),
        }
        for name in files:
            out.claim(out.root / name)
        files["answers.csv"] = spreadsheet([("student", *names), *blank])
        named = {_roster.in_full(who, set_): sheet for who, sheet in set_.sheets.items()}
        files["print.html"] = _pages.sheets(set_.lesson, named)
        for student, sheet in set_.sheets.items():
            stem = f"handout/{folder_name(student)}"
            files[f"{stem}.ipynb"] = worksheet.notebook(set_.lesson, student, sheet, opening)
            files[f"{stem}.html"] = worksheet.page(
                set_.lesson, _roster.in_full(student, set_), sheet
            )
        for name, content in files.items():
            if (path := out.root / name).is_file() and not out.intact(path):
                print(f"Kept {args.out / name}, which has been edited")
            else:
                out.write(path, content)
    print(
        f"Hand out the {len(set_.sheets)} worksheets in {args.out / 'handout'}, or print them all "
        f"from {args.out / 'print.html'}. Keep the rest."
    )
    return 0
