"""Reading and writing the text files that users edit, however their editor saved them."""

import codecs
import os
import re
import shutil
from pathlib import Path

from motion_core.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with "\\n" line ends and no byte-order mark."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a device; give the path of a file")
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    if len(content) > max_bytes:
        raise InputError(
            f"{path} is larger than the limit of {max_bytes / 1e6:.3g} MB; "
            "check that it is the right file, or make it smaller"
        )
    text = _decode(content)
    if text is None or "\0" in text:
        raise InputError(f"{path} is not a text file; save it as UTF-8 text")
    # The last of these is the end-of-file mark of DOS.
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def write_atomically(path: Path, text: str) -> None:
    """Replace the file whole, or leave it as it was."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is a folder or a device; give the path of a file")
    draft = target.with_name(f".tarsus-{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _decode(content: bytes) -> str | None:
    for encoding in _likely_encodings(content):
        try:
            return content.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return None


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    # Without a mark, UTF-16 shows by the zero byte beside each ASCII character.
    if content[1:2] == b"\0":
        return ["utf-16-le"]
    if content[:1] == b"\0":
        return ["utf-16-be"]
    # Editors change the encoding and leave the declaration, so valid UTF-8 outranks it.
    declared = [name.decode() for name in _DECLARED_ENCODING.findall(content[:1000])]
    narrow = [name for name in declared if not name.lower().startswith(("utf", "ucs"))]
    return ["utf-8", *narrow, "cp1252", "latin-1"]
