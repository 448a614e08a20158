"""Brings the catalogues up to date with the code, and compiles them: make translations

Translate in core/data/locale/*.po, with Poedit or any editor, and run it again.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator

import polib
from checkout import ROOT
from reference import OUTPUTS

from standcarbon.algorithms import ALGORITHMS
from standcarbon.core.language import CATALOGUES
from standcarbon.core.plans import example
from standcarbon.core.terms import event_inputs, flags, inputs, result_fields
from standcarbon.provider import models
from standcarbon.provider.sheet.algorithm import ALGORITHM as SHEET

PLURALS = {
    "cs": "nplurals=3; plural=(n==1 ? 0 : n>=2 && n<=4 ? 1 : 2);",
    "pl": "nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2);",
}
_FORMS = {"tr": 1, "mark": 1, "trn": 2}
_FOLDERS = ("algorithms", "core", "geo", "provider")

Text = tuple[str, ...]
"""Its singular, and its plural if it has one."""


def _in_code() -> Iterator[tuple[Text, str]]:
    for path in sorted(path for folder in _FOLDERS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and (count := _FORMS.get(getattr(node.func, "id", ""))):
                forms = tuple(
                    str(x.value) for x in node.args[:count] if isinstance(x, ast.Constant)
                )
                if len(forms) == count:
                    yield forms, path.relative_to(ROOT).as_posix()


def _declared() -> Iterator[tuple[str, str]]:
    for algorithm in (*ALGORITHMS.values(), SHEET):
        own = [text for item in algorithm.parameters for text in (item.label, item.help)]
        yield from (
            (text, f"dialog:{algorithm.name}") for text in (algorithm.title, *algorithm.help, *own)
        )
    declared = (*vars(inputs).values(), *vars(event_inputs).values())
    for item in (x for x in declared if isinstance(x, inputs.Input)):
        yield from ((text, "input") for text in (item.label, item.title, item.unit))
    more = (result_fields.CHANGE_SUMMARY, result_fields.CATALOGUE, example.FIELDS)
    for field in (field for group in (*OUTPUTS.values(), *more) for field in group):
        yield from ((text, "field") for text in (field.label, field.unit))
    for model in map(models.load, models.TITLES):
        labels = (parameter.description() for parameter in model.parameterDefinitions())
        steps = (step.description() for step in model.childAlgorithms().values())
        results = (
            name for step in model.childAlgorithms().values() for name in step.modelOutputs()
        )
        # Sorted: an output is among the labels only where its step's provider is loaded.
        texts = sorted({*model.helpContent().values(), *labels, *steps, *results})
        yield from ((text, "model") for text in texts)
    yield from ((flag.meaning, "flag") for flag in flags.FLAGS)


def texts() -> dict[Text, str]:
    """Each with the first place that has it."""
    found: dict[Text, str] = {}
    for forms, place in (*(((text,), place) for text, place in _declared()), *_in_code()):
        if forms[0]:
            found.setdefault(forms, place)
    return found


def updated(language: str) -> polib.POFile:
    """A text that is new has an empty translation, and one that is gone is dropped."""
    path, catalogue = CATALOGUES / f"{language}.po", polib.POFile(wrapwidth=100)
    known = {entry.msgid: entry for entry in polib.pofile(str(path))} if path.exists() else {}
    catalogue.header = (
        "Stand Carbon. Made by a language model, and not yet read by a native forester."
    )
    catalogue.metadata = {
        "Project-Id-Version": "Stand Carbon",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURALS[language],
    }
    for (one, *many), place in texts().items():
        old = known.get(one, polib.POEntry())
        entry = polib.POEntry(msgid=one, comment=place, tcomment=old.tcomment, flags=old.flags)
        if many:
            entry.msgid_plural = many[0]
            entry.msgstr_plural = old.msgstr_plural or dict.fromkeys(range(3), "")
        else:
            entry.msgstr = old.msgstr
        catalogue.append(entry)
    return catalogue


if __name__ == "__main__":
    CATALOGUES.mkdir(exist_ok=True)
    for name in PLURALS:
        result = updated(name)
        result.save(str(CATALOGUES / f"{name}.po"))
        result.save_as_mofile(str(CATALOGUES / f"{name}.mo"))
        print(f"{name}: {len(result.untranslated_entries())} of {len(result)} texts to translate")
