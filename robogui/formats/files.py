"""The one place where users' files are read and written."""

import codecs
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from robogui.errors import FileError

MAX_TEXT_BYTES = 16 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(
    rb"""(?i)^\s*<\?xml[^>]*encoding=["']((?:iso|windows|cp|latin|gb|big|shift|euc|koi|mac)[\w-]*)"""
)


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FileError(path, "this is a folder or a device, not a file")
        if status.st_size > limit:
            size = f"{status.st_size / 2**20:.1f} MB"
            raise FileError(path, f"the file has {size}, and the limit is {limit / 2**20:g} MB")
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise FileError(path, f"cannot be read: {_cause(error)}") from None


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file with plain line ends.

    The encoding is that of its byte-order mark or XML declaration, or UTF-8, or Windows-1252.
    """
    data = read_bytes(path, limit)
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if not marked and b"\0" in data[:200]:
        marked = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    declared = [name.decode() for name in _DECLARATION.findall(data[:200])]
    for encoding in marked[:1] or chain(["utf-8-sig"], declared, _with_greek(data), ["cp1252"]):
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            return re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    raise FileError(path, "this is not text in a known encoding; save it as UTF-8")


def _with_greek(data: bytes) -> Iterator[str]:
    """The code pages in which `data` has the θ and the α that head a DH table."""
    for encoding in ("cp1253", "gbk", "cp932", "cp949", "cp950"):
        start = data[:4000].decode(encoding, errors="ignore")
        if all(re.search(rf"(?<![^\W\d]){letter}i?(?![^\W\d_])", start) for letter in "θα"):
            yield encoding


def write_file(path: Path, content: str | bytes) -> None:
    """Write atomically: on any failure the old file stays whole. Text is written as UTF-8."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        target = path.resolve()
        exists = target.exists()
        if exists and not (target.is_file() and os.access(target, os.W_OK)):
            raise FileError(path, "cannot be written: it is read-only, or not a plain file")
        draft = target.with_name(f".robogui-{uuid.uuid4().hex}.tmp")
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if exists:
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise FileError(path, f"cannot be written: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
