"""The pieces of work in a folder or a zip of worksheets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from os.path import commonprefix
from pathlib import Path, PurePosixPath

from . import _attempts, _files, _returned, worksheet
from ._names import Names
from ._work import UNKNOWN, Return, Witness, attributed
from .assignment import Assignment

_A_CLASS = 3  # notebooks. Fewer may well be one student's.
_ARCHIVES = ("zip", "7z", "rar", "gz", "tar")
_NOT_OURS = "it is a worksheet of another homework, or its numbers have been changed"


def _is_a_notebook(path: str) -> bool:
    return ".ipynb" in PurePosixPath(path).name.lower()  # a browser may add .txt or .json


class _Reader:
    """Reads returned files against the sheets that were dealt."""

    def __init__(self, set_: Assignment, notebooks: list[str]) -> None:
        # The folders that hold a whole class may bear a course's number, which is nobody's own.
        folders = [PurePosixPath(path).parent.parts for path in notebooks]
        self._shared = len(commonprefix(folders)) if len(notebooks) >= _A_CLASS else 0
        self._sheets, self._names = set_.sheets, Names(set_)
        self._exercises = {exercise.name for exercise in set_.exercises}
        dealt = {id(one): one for sheet in set_.sheets.values() for one in sheet}
        self._figures = {which: _returned.own_figures(one) for which, one in dealt.items()}

    def _in_path(self, path: PurePosixPath) -> Iterator[Witness]:
        # The digest that makes a file's name unique is no student's number.
        stem = re.sub(r"\.[0-9a-f]{8}\b|\.ipynb.*", " ", path.name, flags=re.IGNORECASE)
        folders = [
            re.sub(r"\b\d+\b", " ", x) if i < self._shared else x
            for i, x in enumerate(path.parent.parts)
        ]
        for part, text in [*(("folder", x) for x in folders), ("file name", stem)]:
            yield from ((part, students) for students in self._names.within(text))

    def _dealt_to(self, sheet: _returned.Returned, students: Iterable[str]) -> list[str]:
        """Those of `students` who were dealt the numbers that the worksheet's questions show."""
        if sheet.typed and not self._exercises & sheet.typed.keys():
            return []
        return [
            student
            for student in students
            if all(
                self._figures[id(one)] <= sheet.questions[one.title]
                for one in self._sheets[student]
                if one.title in sheet.questions
            )
        ]

    def read(self, file: _files.File) -> Return:
        path = PurePosixPath(file.path)
        witnesses = list(self._in_path(path))
        try:
            if not _is_a_notebook(file.path):
                raise ValueError("it is not a notebook")
            sheet = _returned.parse(file.read())
        except ValueError as error:
            # Of a file that is no worksheet, only the outermost name is heard: data have numbers.
            heard = witnesses if _is_a_notebook(file.path) else witnesses[:1]
            return replace(attributed(Return("", file.path, {}), heard), doubt=str(error))
        label = _returned.writable(str(sheet.label.get("student", "")))
        witnesses += [("name line", x) for line in sheet.names for x in self._names.within(line)]
        witnesses.append(("metadata", self._names.meant_by(label)))
        written = next(filter(None, (label, *sheet.names, path.stem)))
        when = _attempts.of_file(file.path, file.modified)
        unsigned = Return(written, file.path, sheet.typed, _when=when)
        one = attributed(unsigned, witnesses)
        if len(one._named) == 1 and self._dealt_to(sheet, one._named):
            signature = worksheet.signature(self._sheets[one.student])
            ours = sheet.label.get("sheet", signature) == signature
            return one if ours else replace(one, doubt=_NOT_OURS)
        if len(dealt := self._dealt_to(sheet, self._sheets)) != 1:
            return replace(one, doubt=one.doubt or (_NOT_OURS if one._named else UNKNOWN))
        # Numbers alone make it nobody's, since anybody may have had a copy of the sheet.
        one = replace(
            attributed(unsigned, [*witnesses, ("numbers", set(dealt))]), _numbers_of=dealt[0]
        )
        unnamed = f"unknown student: only its numbers point to {dealt[0]}"
        return replace(one, doubt=one.doubt or unnamed)


def _without_extras(returns: list[Return]) -> list[Return]:
    """Without the files that only go with a worksheet, such as its pictures, copy or receipt.

    Those are the files of a student who has a worksheet, and any whose name begins a worksheet's.
    An archive stays, since it may hold another worksheet.
    """
    sheets = [one for one in returns if _is_a_notebook(one.where)]
    owners = {one.student for one in sheets if not one.doubt}
    stems = {one.where[: x.start()] for one in sheets for x in re.finditer("[._]", one.where)}

    def is_extra(one: Return) -> bool:
        stem, _, suffix = one.where.rpartition(".")
        may_be_work = _is_a_notebook(one.where) or suffix.lower() in _ARCHIVES
        return not may_be_work and (one.student in owners or stem in stems)

    return [one for one in returns if not is_extra(one)]


def from_folder(folder: Path, set_: Assignment, encoding: str | None = None) -> list[Return]:
    """The returns in a zip, or in `folder` and its subfolders, as a download has one a student."""
    known = [*set_.sheets, *(cell for cells in set_._roster.values() for cell in cells.values())]
    with _files.opened(folder, encoding, known) as files:
        notebooks = [file.path for file in files if _is_a_notebook(file.path)]
        returns = list(map(_Reader(set_, notebooks).read, files))
    if not (notebooks or any(one.student for one in returns)):
        raise ValueError(f"{folder} has no worksheets")
    return _without_extras(returns)
