"""Reads text files as editors save them: UTF-8 or UTF-16, with any byte-order mark and line ends."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from bake.errors import BakeError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN_1 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_DECLARED = re.compile(rb"""\s*+<\?xml\s[^>]{0,200}?encoding\s*+=\s*+["']([\w.-]{1,40})["']""", re.IGNORECASE)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    pieces: list[bytes] = []
    try:
        with path.open("rb") as file:
            size, total = path.stat().st_size, 0
            # In pieces, since a pipe has no size and one read of the limit would reserve all that memory.
            while max(size, total) <= max_bytes and (piece := file.read(max(size - total, 1 << 20))):
                pieces.append(piece)
                total += len(piece)
    except OSError as error:
        raise BakeError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from error
    if max(size, total) > max_bytes:
        raise BakeError(
            f"{path} is over the limit of {max_bytes / 1e6:g} MB. Check that it is the right file."
        )
    return b"".join(pieces)


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with `\\n` line ends.

    Bytes that are not Unicode are read in the encoding that an XML file declares, or as Windows Latin-1.
    """
    data = read_bytes(path, max_bytes)
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise BakeError(f"{path}, byte {error.start}: this is not valid text. Save it as UTF-8.") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_head(path: Path, size: int = 8192) -> str:
    """The start of a file, to tell what it is. It may end in the middle of a character."""
    try:
        with path.open("rb") as file:
            data = file.read(size)
    except OSError as error:
        raise BakeError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from error
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        text = data.decode(error.encoding, "ignore").removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:  # UTF-16 with no mark: every format read here starts with an ASCII character
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Only now, since editors save as UTF-8 without changing the declaration.
        if declared := _DECLARED.match(data):
            with suppress(LookupError, ValueError):
                codec = codecs.lookup(declared[1].decode()).name
                if codec != "iso8859-1" and "<".encode(codec) == b"<":  # "Latin-1" is mostly Windows' own
                    return data.decode(codec)
        # Byte by byte, so that one line pasted from a Latin-1 file does not spoil the accents of the rest.
        return data.decode(errors="surrogateescape").translate(_LATIN_1)
