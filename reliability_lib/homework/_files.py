"""The files in a folder or a zip. A zip is read in memory, and nothing of it is written."""

import re
import struct
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from ..files.cells import name_key
from ..files.encoding import check_encoding

# Five files for each student of the largest class, and room for their pictures.
MOST_FILES, MOST_BYTES = 10_000, 1_000_000_000
MOST_BYTES_IN_A_NOTEBOOK = 50_000_000
_BYTES_TO_LIST_A_FILE = 1000  # in a zip's table of contents. It is mostly the file's name.
_CODE_PAGES = ("cp932", "cp850", "cp1252", "gbk", "cp949", "cp866")  # of zips that Windows makes
_LITTER = ("thumbs.db", "desktop.ini")
_NAMED_IN_UTF8 = 0x800  # a zip's flag


@dataclass(frozen=True)
class File:
    """A file's `path` within what was handed in, and when it was `modified`."""

    path: str
    size: int
    modified: float
    load: Callable[[], bytes]

    def read(self) -> bytes:
        if self.size > MOST_BYTES_IN_A_NOTEBOOK:
            raise ValueError(f"it is over {MOST_BYTES_IN_A_NOTEBOOK // 10**6} MB")
        try:
            return self.load()
        except Exception as error:  # the disk, zipfile and zlib each have their own
            raise ValueError(f"it cannot be opened ({error})") from None


def on_disk(path: Path, name: str) -> File:
    return File(name, path.stat().st_size, path.stat().st_mtime, path.read_bytes)


def _check(path: Path, count: int, size: int = 0) -> None:
    if count > MOST_FILES:
        raise ValueError(f"{path} is over the limit of {MOST_FILES:,} files")
    if size > MOST_BYTES:
        raise ValueError(
            f"{path} is over the limit of {MOST_BYTES // 10**6:,} MB, packed or unpacked"
        )


def _stated_count(path: Path) -> int:
    """About how many files a zip has, from its last record. To list millions would take minutes."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**17))  # a comment of up to 2**16 bytes may follow
        _, found, record = file.read().rpartition(b"PK\x05\x06")
    count, size = struct.unpack_from("<HI", record, 6) if found and len(record) >= 12 else (0, 0)
    return max(count, size // _BYTES_TO_LIST_A_FILE)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise ValueError("it has a password")
    # zipfile does not hold the other methods to the size that the member states.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is not packed in the usual way: unpack the zip yourself")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _decoded(raw: bytes, encoding: str | None, names: Collection[str]) -> str:
    """File names whose encoding is not stated, read so as to show the most of the `names`."""
    check_encoding(encoding or "utf-8")
    readings = []
    for page in ("utf-8", *filter(None, [encoding]), *_CODE_PAGES):
        with suppress(UnicodeError):
            readings.append(raw.decode(page))
    words = {x for name in names for x in re.findall(r"\w+", name_key(name)) if not x.isascii()}
    keys = {text: name_key(text) for text in readings}
    return max(readings, key=lambda text: sum(len(word) for word in words if word in keys[text]))


def _zipped(archive: zipfile.ZipFile, encoding: str | None, names: Collection[str]) -> list[File]:
    paths = {member: member.orig_filename for member in archive.infolist()}
    if unmarked := [x for x in paths if not (x.flag_bits & _NAMED_IN_UTF8 or paths[x].isascii())]:
        raw = b"\n".join(paths[member].replace("\n", " ").encode("cp437") for member in unmarked)
        paths |= zip(unmarked, _decoded(raw, encoding, names).split("\n"), strict=False)
    files = []
    for member, path in paths.items():
        if not (path := path.replace("\\", "/")).endswith("/"):
            year, month, day, hour, minute, second = member.date_time
            days = (year * 12 + month) * 31 + day  # only their order matters
            modified = ((days * 24 + hour) * 60 + minute) * 60 + second
            files.append(
                File(path, member.file_size, modified, partial(_unpacked, archive, member))
            )
    return files


def _shown(files: list[File]) -> list[File]:
    """Without the hidden ones, such as Jupyter's checkpoints and what systems add."""
    parts = {file.path: set(file.path.split("/")) - {".", ".."} for file in files}
    shown = (
        file
        for file in files
        if not any(x.startswith(".") or x.lower() in _LITTER for x in parts[file.path])
    )
    return sorted(shown, key=lambda file: file.path)


@contextmanager
def opened(path: Path, encoding: str | None, names: Collection[str]) -> Iterator[list[File]]:
    """The files in a folder and its subfolders, or in a zip, or the one notebook at `path`."""
    if path.is_dir():
        found = list(islice(filter(Path.is_file, path.rglob("*")), MOST_FILES + 1))
        _check(path, len(found))
        yield _shown([on_disk(one, one.relative_to(path).as_posix()) for one in found])
    elif path.suffix.lower() == ".zip":
        _check(path, _stated_count(path), path.stat().st_size)
        try:
            archive = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
            raise ValueError(f"{path} is not a zip, or is damaged: {error}") from None
        with archive:
            _check(path, len(archive.infolist()), sum(x.file_size for x in archive.infolist()))
            yield _shown(_zipped(archive, encoding, names))
    else:
        yield [on_disk(path, path.name)]
