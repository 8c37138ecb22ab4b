"""An output folder that writes whole files only, and never over one that it did not write."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

_JOURNAL = ".reliability-workbook"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_whole(path: Path, content: bytes, partial: Path | None = None) -> None:
    """Write under another name and then rename, so that `path` is never half written."""
    partial = partial or path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class Output:
    """A command's output folder, with a journal of the digests of the files that it wrote.

    A digest is listed before its file appears, so even a command that is killed knows its own files
    the next time.
    """

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if self.root.exists() and not self.root.is_dir():
            raise ValueError(f"--out must be a folder, and {root} is a file")
        self._read_journal()

    def _read_journal(self) -> None:
        journal = self.root / _JOURNAL
        lines = journal.read_text(encoding="utf-8", errors="replace") if journal.exists() else ""
        self._written = set(lines.splitlines())

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep other commands out of the folder, and sweep up after any that was killed."""
        self.root.mkdir(parents=True, exist_ok=True)
        lock = self.root / f"{_JOURNAL}.lock"
        try:
            held = FileLock(lock, timeout=0).acquire()
        except Timeout:
            raise ValueError(f"another command is using {self.root}") from None
        with held:
            try:
                for path in self.root.glob(f"{_JOURNAL}.*"):
                    if re.fullmatch(r"\.\d+\.(lock|partial)", path.name[len(_JOURNAL) :]):
                        path.unlink()
                self._read_journal()
                yield
            finally:
                with suppress(OSError):  # Windows will not remove a file that is open
                    lock.unlink()

    def _entry(self, path: Path, content: bytes) -> str:
        return f"{digest(content)} {path.relative_to(self.root).as_posix()}"

    def intact(self, path: Path) -> bool:
        """Whether `path` is a file that a command wrote, and that nobody has edited since."""
        return path.is_file() and self._entry(path, path.read_bytes()) in self._written

    def claim(self, path: Path) -> None:
        """Raise ValueError unless `path` can be written without harm to a file of the user's."""
        in_the_way = next((p for p in path.parents if p.is_file()), None)
        if in_the_way or path.resolve() != path or (path.exists() and not self.intact(path)):
            raise ValueError(
                f"{in_the_way or path} was not written by this command, or has been edited: "
                "move it, or choose another --out"
            )

    def remove(self, path: Path) -> None:
        self.claim(path)
        path.unlink(missing_ok=True)

    def write(self, path: Path, content: bytes) -> None:
        self.claim(path)
        with suppress(FileNotFoundError):
            if path.read_bytes() == content:
                return
        path.parent.mkdir(parents=True, exist_ok=True)
        if (entry := self._entry(path, content)) not in self._written:
            self._written.add(entry)
            with (self.root / _JOURNAL).open("a", encoding="utf-8") as journal:
                journal.write(f"\n{entry}")
        write_whole(path, content, self.root / f"{_JOURNAL}.{os.getpid()}.partial")


def spreadsheet(rows: Iterable[Iterable[Any]]) -> bytes:
    """CSV in which no text can become a formula, even where semicolons or tabs part the cells."""

    def inert(cell: Any) -> str:
        text = "" if cell is None else str(cell)
        signed_number = re.fullmatch(r"[+-][0-9]*\.?[0-9]+(e[+-]?[0-9]+)?", text)
        if text.lstrip().startswith(tuple("=+-@＝＋－＠")) and not signed_number:
            text = f"'{text}"
        return '"{}"'.format(text.replace('"', '""')) if re.search('[,;"\t\r\n]', text) else text

    text = "".join(",".join(map(inert, row)) + "\r\n" for row in rows)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
