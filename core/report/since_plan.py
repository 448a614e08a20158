"""The report's section on the way from the plan's stock to that of an updated result."""

from __future__ import annotations

from collections.abc import Iterator

from ..answers.update import SOURCES
from ..language import tr
from ..stored import settings
from ..terms import event_kinds, later_fields
from ..terms.quantities import CARBON
from . import figures
from .markup import Html, note, number, tag
from .subject import Subject


def cuts_in_words(subject: Subject) -> Iterator[str]:
    """Where each kind of cut came from."""
    for kind, key in settings.SOURCE_OF.items():
        for source, _, years in sorted(
            (x.partition(" ") for x in subject.names_in(key)), key=lambda x: x[2]
        ):
            yield tr(SOURCES[source], cuts=f"{tr(event_kinds.LABELS[kind])} {years}")
    if files := subject.names_in(settings.EVENTS):
        yield tr("The records are: {files}.", files=", ".join(files))


def since_plan(subject: Subject) -> Iterator[Html]:
    if not subject.is_updated:
        return
    digits = subject.digits + 1
    steps: dict[str, float] = {
        tr("The plan"): round(subject.sum(later_fields.PLAN_CARBON.name), digits),
        tr("Growth"): round(subject.sum(later_fields.GROWN_CARBON.name), digits),
    }
    for kind, field in later_fields.LOST_CARBON.items():
        if lost := subject.sum(field.name):
            steps[tr(event_kinds.LABELS[kind])] = -round(lost, digits)
    if subject.was_corrected_after_update:
        steps[tr("Correction by plots")] = round(subject.sum(CARBON.per_ha), digits) - sum(
            steps.values()
        )
    steps[subject.as_of] = sum(steps.values())
    text = "; ".join(f"{name}: {number(value, digits)}" for name, value in steps.items())
    harvest = tr(
        "The harvest since the plan is {volume}.",
        volume=subject.amount(subject.sum(later_fields.CUT_VOLUME.name))
        + (" m³" if subject.in_tonnes else " m³/ha"),
    )
    yield tag(
        "div",
        tag("h2", tr("From the plan's stock to this one")),
        tag(
            "img",
            src=figures.balance_chart(steps, subject.unit, digits),
            alt=f"{text} {subject.unit}",
        ),
        note(harvest),
        class_="whole",
    )
