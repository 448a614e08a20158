"""The user's language. Texts are written in English, and looked up in gettext catalogues.

Stored names, flags and choices never pass through here.
"""

from __future__ import annotations

import contextlib
import gettext
import numbers
import string
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "cs", "pl")
CATALOGUES = Path(__file__).with_name("data") / "locale"
_CONTINENTAL = str.maketrans({",": "\u00a0", ".": ","})

_of_program = ["en"]
_of_run: ContextVar[str] = ContextVar("language", default="")


def set_default(locale: str) -> None:
    """From a name such as pl_PL. A language that we lack is English."""
    _of_program[0] = locale[:2].lower() if locale[:2].lower() in LANGUAGES else "en"


def current() -> str:
    return _of_run.get() or _of_program[0]


@contextlib.contextmanager
def spoken(language: str) -> Iterator[None]:
    """In this thread alone. auto changes nothing."""
    token = _of_run.set(language if language in LANGUAGES else _of_run.get())
    try:
        yield
    finally:
        _of_run.reset(token)


class Message(str):
    """A translated text that remembers how it was made, so that it can be stored and said anew."""

    forms: tuple[str, ...] = ()
    values: dict[str, Any]
    cause: str = ""
    """The name of the flag that it gives the details of."""

    def about(self, flag: str) -> Message:
        self.cause = flag
        return self


def tr(text: str, /, **values: Any) -> Message:
    """The translation, with its {placeholders} filled in, and numbers as the language has them."""
    return _message(_catalogue(current()).gettext(text) if text else "", (text,), values)


def trn(one: str, many: str, /, count: float, **values: Any) -> Message:
    """The same, in the form that goes with {count}."""
    text = _catalogue(current()).ngettext(one, many, int(count))
    return _message(text, (one, many), {"count": int(count), **values})


def translations(text: str) -> list[str]:
    """In every language."""
    return [_catalogue(name).gettext(text) for name in LANGUAGES]


def mark(text: str) -> str:
    """For a constant: it goes into the catalogue now, and through `tr` when it is shown."""
    return text


def stored(text: str) -> object:
    """As JSON can hold it."""
    if not isinstance(text, Message):
        return str(text)
    values = {
        name: stored(x)
        if not isinstance(x, numbers.Real)
        else x.item()
        if hasattr(x, "item")
        else x
        for name, x in text.values.items()
    }
    cause = {"cause": text.cause} if text.cause else {}
    return {"text": str(text), "forms": text.forms, "values": values, **cause}


def restored(item: Any) -> Any:
    """In today's language if it is one of our texts, and else as it was said."""
    if not isinstance(item, dict):
        return item
    try:
        forms, values = item["forms"], {name: restored(x) for name, x in item["values"].items()}
        if _catalogue(LANGUAGES[1]).ngettext(forms[0], forms[-1], 1) != forms[0] and len(forms) > 1:
            return trn(*forms, **values)
        if _catalogue(LANGUAGES[1]).gettext(forms[0]) != forms[0]:
            return tr(forms[0], **values)
    except (LookupError, TypeError, ValueError, AttributeError):
        pass  # it was damaged, or is another release's
    return str(item.get("text", ""))


def localised(number: str) -> str:
    """From 1,234.5."""
    return number if current() == "en" else number.translate(_CONTINENTAL)


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        if not isinstance(value, numbers.Real):
            return text
        return localised(text if text.strip("-0.") else text.lstrip("-"))  # no -0


def _message(text: str, forms: tuple[str, ...], values: dict[str, Any]) -> Message:
    message = Message(_Formatter().vformat(text, (), values) if values else text)
    message.forms, message.values = forms, values
    return message


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    with (CATALOGUES / f"{language}.mo").open("rb") as file:
        return gettext.GNUTranslations(file)
