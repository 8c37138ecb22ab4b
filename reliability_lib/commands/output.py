"""An output folder that writes whole files only, and never over one that it did not write."""

import csv
import hashlib
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_JOURNAL = ".reliability-workbook"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Output:
    """A journal lists each file's digest before the file appears, so a kill loses nothing."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        journal = self.root / _JOURNAL
        lines = journal.read_text(encoding="utf-8", errors="replace") if journal.exists() else ""
        self._written = set(lines.splitlines())

    def _entry(self, path: Path, content: bytes) -> str:
        return f"{digest(content)} {path.relative_to(self.root).as_posix()}"

    def intact(self, path: Path) -> bool:
        return path.is_file() and self._entry(path, path.read_bytes()) in self._written

    def claim(self, path: Path) -> None:
        if path.resolve() != path or (path.exists() and not self.intact(path)):
            raise ValueError(
                f"{path} was not written here, or has been edited: move it, or choose another --out"
            )

    def remove(self, path: Path) -> None:
        self.claim(path)
        path.unlink(missing_ok=True)

    def write(self, path: Path, content: bytes) -> None:
        self.claim(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        if (entry := self._entry(path, content)) not in self._written:
            self._written.add(entry)
            with (self.root / _JOURNAL).open("a", encoding="utf-8") as journal:
                journal.write(f"\n{entry}")
        partial = self.root / f"{_JOURNAL}.{os.getpid()}.partial"
        partial.write_bytes(content)
        partial.replace(path)


def spreadsheet(rows: Iterable[Iterable[Any]]) -> bytes:
    """CSV in which no text can become a formula."""

    def inert(cell: Any) -> Any:
        if not isinstance(cell, str) or not cell.lstrip().startswith(tuple("=+-@＝＋－＠")):
            return cell
        try:
            float(cell)
        except ValueError:
            return f"'{cell}"
        return cell

    csv.writer(text := io.StringIO()).writerows([inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
