"""The report, from its first page to its last. It needs nothing but a result layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..equations.catalogue import Catalogue
from ..files.space import Parts
from ..language import tr
from . import annex, figures
from .alternatives import alternatives
from .balance import balance_section
from .composition import composition
from .front_page import front_page
from .markup import Html, page, tag
from .pools import pool_section
from .since_plan import since_plan
from .subject import Subject
from .units import OTHER_UNITS, Units, land_section, unit_section


@dataclass
class Report:
    title: str
    source: str
    subject: Subject
    catalogue: Catalogue
    units: Units | None = None
    author: str = ""

    def __post_init__(self) -> None:
        if self.units and not self.units.add_up_to(self.subject):
            self.subject.remarks = [*self.subject.remarks, tr(OTHER_UNITS)]

    def html(self, shapes: list[Parts] | None, section: Iterable[Html] = ()) -> str:
        """The `section` follows the first page."""
        subject = self.subject
        return page(
            self.title,
            *front_page(subject, self.title, self.source, self.author),
            *section,
            *since_plan(subject),
            *self._map(shapes),
            *pool_section(subject),
            *land_section(subject),
            *(unit_section(self.units, subject) if self.units else ()),
            *composition(subject),
            *balance_section(subject, shapes),
            *alternatives(subject),
            *annex.quality(subject),
            *annex.equations(subject, self.catalogue),
            *annex.settings(subject),
        )

    def _map(self, shapes: list[Parts] | None) -> Iterator[Html]:
        if shapes and (image := figures.carbon_map(shapes, self.subject.results.carbon)):
            picture = tag("img", src=image, alt=tr("Map of carbon per hectare"))
            yield tag("div", tag("h2", tr("Map")), picture, class_="whole")
