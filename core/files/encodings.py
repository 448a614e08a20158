"""Works out the encoding of text that does not declare one."""

from __future__ import annotations

import codecs
import itertools
import re
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from ..errors import StandCarbonError
from ..feedback import Feedback

UTF8 = "utf-8"
_LEGACY = ("windows-1250", "iso-8859-2", "cp852")
_ALPHABETS = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "äöüß")
_SIGNS = set("²³°×–—„“”‘’…§\xa0")
_UNLIKE_POLISH = re.compile("(^|[aeouy])ą|ą[aeiouy]|ś[aeiouy]|ź[aeiouy]")
"""š and ą, or Ś and Ź and other letters, are the same byte in two encodings."""
_LETTERS = re.compile(rb"[A-Za-z\x80-\xff]+")
_MOST_WORDS = 2000
_BLOCK = 1 << 20
_UNSTATED_CODE_PAGES = (0, 0x03, 0x57, 0x58, 0x59)
"""In a .dbf: none, or the 'ANSI' that programs write whatever the text is in."""


def detect(data: bytes, name: str, stated: str, feedback: Feedback) -> str:
    """The name of a codec. A byte-order mark counts even against what the user has `stated`."""
    if marked := _marked(data):
        return marked
    if stated != "auto":
        try:
            data.decode(stated)
        except UnicodeError:
            raise StandCarbonError(f"{name} is not in {stated}. Check ENCODING.") from None
        return stated
    return _likeliest(_words(_blocks(data)), name, feedback)


def decode(data: bytes) -> str:
    """For our own formats, where only a comment or a name can suffer from a wrong guess."""
    return data.decode(detect(data, "", "auto", Feedback()), errors="replace")


def of_shapefile(path: Path, stated: str, feedback: Feedback, current: str = "") -> str | None:
    """None if the file declares its encoding, or if the `current` one reads it as well as any."""
    if stated != "auto":
        return None if _agree(bytes(range(256)), current, stated) else stated
    table = next(_beside(path, ".dbf"), None)
    if table is None or any(part.stat().st_size for part in _beside(path, ".cpg")):
        return None
    with table.open("rb") as file:
        return of_dbf(file, path.name, feedback, current)


def of_dbf(file: IO[bytes], name: str, feedback: Feedback, current: str = "") -> str | None:
    """The same, for a table that has no .cpg beside it."""
    header = file.read(32)
    if len(header) < 32 or header[29] not in _UNSTATED_CODE_PAGES:
        return None
    columns = file.read(max(struct.unpack_from("<H", header, 8)[0] - 32, 0))
    names = [columns[n : n + 11].partition(b"\0")[0] for n in range(0, len(columns) - 31, 32)]
    blocks = iter(lambda: file.read(_BLOCK) + _rest_of_word(file), b"")
    words = _words(itertools.chain(names, blocks))
    if not words:
        return None
    found = _likeliest(words, name, feedback)
    return None if _agree(b" ".join(words), current, found) else found


def of_text_file(path: Path, stated: str, feedback: Feedback, current: str) -> str | None:
    """None if the `current` encoding reads it as well as any."""
    data = path.read_bytes()
    found = detect(data, path.name, stated, feedback)
    return None if _agree(data, current, found) else found


def _rest_of_word(file: IO[bytes]) -> bytes:
    rest = b""
    while len(rest) < 300 and (byte := file.read(1)).strip():
        rest += byte
    return rest


def _agree(data: bytes, current: str, found: str) -> bool:
    try:
        texts = {data.decode(codec, "replace").lstrip("\ufeff") for codec in (current, found)}
    except LookupError:
        return False
    return len(texts) == 1


def _beside(path: Path, suffix: str) -> Iterator[Path]:
    return (p for p in (path.with_suffix(suffix), path.with_suffix(suffix.upper())) if p.is_file())


def _marked(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = data[:2000]
    for name, half in (("utf-16-be", start[0::2]), ("utf-16-le", start[1::2])):
        if 2 * half.count(0) > len(half) > 0:
            return name
    return None


def _blocks(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        yield data[start:end]
        start = end


def _words(blocks: Iterable[bytes]) -> list[bytes]:
    """The distinct words that are not plain ASCII, up to a number that settles the matter."""
    words: set[bytes] = set()
    for block in blocks:
        if not block.isascii():
            words.update(word for word in set(_LETTERS.findall(block)) if not word.isascii())
        if len(words) > _MOST_WORDS:
            break
    return sorted(words)


def _likeliest(words: list[bytes], name: str, feedback: Feedback) -> str:
    broken = sum("\ufffd" in word.decode(UTF8, "replace") for word in words)
    if not broken or 2 * broken < len(words):
        if broken:
            feedback.warning(f"{name} is in UTF-8, but some of its letters are not, and are lost.")
        return UTF8
    readings = {code: [word.decode(code, "replace") for word in words] for code in _LEGACY}
    oddity = {code: sum(map(_oddity, texts)) for code, texts in readings.items()}
    best = min(_LEGACY, key=oddity.__getitem__)
    for rival in _LEGACY:
        differing = [pair for pair in zip(readings[best], readings[rival]) if pair[0] != pair[1]]
        if differing and oddity[rival] == oddity[best]:
            feedback.warning(
                f"{name} is read as {best}, which gives '{differing[0][0]}'. If that should be "
                f"'{differing[0][1]}', set ENCODING to {rival}."
            )
            return best
    feedback.info(f"{name} is read as {best}.")
    return best


def _oddity(word: str) -> int:
    """How many of its letters do not fit one language."""
    lower = word.lower()
    letters = [letter for letter in lower if not letter.isascii() and letter not in _SIGNS]
    strangers = min(sum(letter not in alphabet for letter in letters) for alphabet in _ALPHABETS)
    inner_signs = sum(letter in _SIGNS - {"\xa0"} for letter in word[1:-1])
    capitals = sum(a.islower() and b.isupper() for a, b in zip(word, word[1:]))
    return strangers + inner_signs + capitals + len(_UNLIKE_POLISH.findall(lower))
