"""Works out the encoding of text that does not declare one."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import StandCarbonError
from ..feedback import Feedback
from ..language import tr

UTF8 = "utf-8"
_LEGACY = ("windows-1250", "iso-8859-2", "cp852")
_ALPHABETS = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "äöüß")
_SIGNS = set("²³°×–—„“”‘’…§\xa0")
_UNLIKE_POLISH = re.compile("(^|[aeouy])ą|ą[aeiouy]|ś[aeiouy]|ź[aeiouy]")
"""š and ą, or Ś and Ź and other letters, are the same byte in two encodings."""
_LETTERS = re.compile(rb"[A-Za-z\x80-\xff]+")
_MOST_WORDS = 2000
BLOCK = 1 << 20


def detect(data: bytes, name: str, stated: str, feedback: Feedback) -> str:
    """The name of a codec. A byte-order mark counts even against what the user has `stated`."""
    if marked := _marked(data):
        return marked
    if stated != "auto":
        try:
            data.decode(stated)
        except UnicodeError:
            raise StandCarbonError(
                tr("{name} is not in {encoding}. Check ENCODING.", name=name, encoding=stated)
            ) from None
        return stated
    return likeliest(unusual_words(_blocks(data)), name, feedback)


def decode(data: bytes) -> str:
    """For our own formats, where only a comment or a name can suffer from a wrong guess."""
    return data.decode(detect(data, "", "auto", Feedback()), errors="replace")


def of_text_file(path: Path, stated: str, feedback: Feedback, current: str) -> str | None:
    """None if the `current` encoding reads it as well as any."""
    data = path.read_bytes()
    found = detect(data, path.name, stated, feedback)
    return None if agree(data, current, found) else found


def agree(data: bytes, current: str, found: str) -> bool:
    try:
        texts = {data.decode(codec, "replace").lstrip("\ufeff") for codec in (current, found)}
    except LookupError:
        return False
    return len(texts) == 1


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
        end = data.find(b"\n", start + BLOCK) + 1 or len(data)
        yield data[start:end]
        start = end


def unusual_words(blocks: Iterable[bytes]) -> list[bytes]:
    """The distinct words that are not plain ASCII, up to a number that settles the matter."""
    words: set[bytes] = set()
    for block in blocks:
        if not block.isascii():
            unusual = b" ".join(piece for piece in set(block.split()) if not piece.isascii())
            words.update(word for word in _LETTERS.findall(unusual) if not word.isascii())
        if len(words) > _MOST_WORDS:
            break
    return sorted(words)


def likeliest(words: list[bytes], name: str, feedback: Feedback) -> str:
    broken = sum("\ufffd" in word.decode(UTF8, "replace") for word in words)
    if not broken or 2 * broken < len(words):
        if broken:
            feedback.warning(
                tr("{name} is in UTF-8, but some of its letters are not, and are lost.", name=name)
            )
        return UTF8
    readings = {code: [word.decode(code, "replace") for word in words] for code in _LEGACY}
    oddity = {code: sum(map(_oddity, texts)) for code, texts in readings.items()}
    best = min(_LEGACY, key=oddity.__getitem__)
    for rival in _LEGACY:
        differing = [pair for pair in zip(readings[best], readings[rival]) if pair[0] != pair[1]]
        if differing and oddity[rival] == oddity[best]:
            feedback.warning(
                tr(
                    "{name} is read as {encoding}, which gives '{word}'. If that should be "
                    "'{other_word}', set ENCODING to {other_encoding}.",
                    name=name,
                    encoding=best,
                    word=differing[0][0],
                    other_word=differing[0][1],
                    other_encoding=rival,
                )
            )
            return best
    feedback.info(tr("{name} is read as {encoding}.", name=name, encoding=best))
    return best


def _oddity(word: str) -> int:
    """How many of its letters do not fit one language."""
    lower = word.lower()
    letters = [letter for letter in lower if not letter.isascii() and letter not in _SIGNS]
    strangers = min(sum(letter not in alphabet for letter in letters) for alphabet in _ALPHABETS)
    inner_signs = sum(letter in _SIGNS - {"\xa0"} for letter in word[1:-1])
    capitals = sum(a.islower() and b.isupper() for a, b in zip(word, word[1:]))
    return strangers + inner_signs + capitals + len(_UNLIKE_POLISH.findall(lower))
