"""The encoding of a shapefile whose .cpg is missing, unclear or wrong."""

from __future__ import annotations

import codecs
import itertools
import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..feedback import Feedback
from . import encodings

SUFFIXES = (".shp", ".dbf", ".zip")
_UNSTATED_CODE_PAGES = (0, 0x03, 0x57, 0x58, 0x59)
"""In a .dbf: none, or the 'ANSI' that programs write whatever the text is in."""


def in_zip(path: Path) -> str | None:
    """The path inside a zip of its one shapefile."""
    with zipfile.ZipFile(path) as archive:
        names = [
            n for n in archive.namelist() if n.lower().endswith(".shp") and "__MACOSX" not in n
        ]
    return names[0] if len(names) == 1 else None


def encoding_of(path: Path, stated: str, feedback: Feedback, current: str = "") -> str | None:
    """None if GDAL reads it right, or if the `current` encoding does. `path` may be a zip."""
    if stated != "auto":
        return None if encodings.agree(bytes(range(256)), current, stated) else stated
    if path.suffix.lower() != ".zip":
        table, page = (_beside(path, suffix) for suffix in (".dbf", ".cpg"))
        if table is None:
            return None
        with table.open("rb") as file:
            return of_table(file, page.read_bytes() if page else b"", path.name, feedback, current)
    with zipfile.ZipFile(path) as archive:
        stem, names = (in_zip(path) or "")[:-4].lower(), {n.lower(): n for n in archive.namelist()}
        if f"{stem}.dbf" not in names:
            return None
        declared = archive.read(names[f"{stem}.cpg"]) if f"{stem}.cpg" in names else b""
        with archive.open(names[f"{stem}.dbf"]) as packed:
            return of_table(packed, declared, path.name, feedback, current)


def of_table(
    file: IO[bytes], cpg: bytes, name: str, feedback: Feedback, current: str = ""
) -> str | None:
    """`file` is the .dbf, and `cpg` what its .cpg holds."""
    declared, header = cpg.decode("ascii", "ignore").strip(), file.read(32)
    if page := re.fullmatch(r"(?:ANSI|OEM) ?(\d+)", declared, re.IGNORECASE):
        return f"cp{page[1]}" if _codec(f"cp{page[1]}") else None
    known = _codec(declared)
    if len(header) < 32 or known not in ("", "utf-8") or declared.startswith("8859"):
        # In QGIS, the user may have put a wrong .cpg right.
        return None if current else known or None
    if not known and header[29] not in _UNSTATED_CODE_PAGES:
        return None
    columns = file.read(max(struct.unpack_from("<H", header, 8)[0] - 32, 0))
    names = [columns[n : n + 11].partition(b"\0")[0] for n in range(0, len(columns) - 31, 32)]
    blocks: Iterator[bytes] = itertools.chain(names, _blocks(file))
    if known:
        blocks = (block for block in blocks if not _is_utf8(block))
    if not (words := encodings.unusual_words(blocks)):
        # Named even so: inside QGIS's process, GDAL does not follow the .cpg by itself.
        return None if current else known or None
    found = encodings.likeliest(words, name, feedback)
    return None if encodings.agree(b" ".join(words), current, found) else found


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    """None ends inside a word."""
    while block := file.read(encodings.BLOCK):
        rest = b""
        while len(rest) < 300 and (byte := file.read(1)).strip():
            rest += byte
        yield block + rest


def _is_utf8(block: bytes) -> bool:
    return "\ufffd" not in block.decode("utf-8", "replace")


def _codec(name: str) -> str:
    try:
        return codecs.lookup(name).name
    except LookupError:
        return ""


def _beside(path: Path, suffix: str) -> Path | None:
    files = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next((file for file in files if file.is_file()), None)
