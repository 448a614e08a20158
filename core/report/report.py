"""The report, from its first page to its last. It needs nothing but a result layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..answers.result_layer import Results
from ..answers.sampling import Design
from ..equations.catalogue import Catalogue
from ..files.space import Parts
from ..language import tr
from . import annex, figures
from .alternatives import alternatives
from .balance import balance_section
from .composition import composition
from .front_page import front_page
from .markup import Html, page, tag
from .since_plan import since_plan
from .subject import Subject
from .units import OTHER_UNITS, Units, land_section, unit_section


@dataclass
class Report:
    title: str
    source: str
    results: Results
    design: Design | None
    catalogue: Catalogue
    shapes: list[Parts] | None = None
    units: Units | None = None
    author: str = ""
    remarks: Sequence[str] = ()

    def __post_init__(self) -> None:
        self._subject = Subject(self.results, self.design, self.remarks)
        if self.units and not self.units.add_up_to(self._subject):
            self._subject.remarks = [*self.remarks, tr(OTHER_UNITS)]
        self.total = self._subject.total

    def html(self, section: Iterable[Html] = ()) -> str:
        """The `section` follows the first page."""
        subject = self._subject
        return page(
            self.title,
            *front_page(subject, self.title, self.source, self.author),
            *section,
            *since_plan(subject),
            *self._map(),
            *land_section(subject),
            *(unit_section(self.units, subject) if self.units else ()),
            *composition(subject),
            *balance_section(subject, self.shapes),
            *alternatives(subject),
            *annex.quality(subject),
            *annex.equations(subject, self.catalogue),
            *annex.settings(subject),
        )

    def _map(self) -> Iterator[Html]:
        if self.shapes and (image := figures.carbon_map(self.shapes, self.results.carbon)):
            picture = tag("img", src=image, alt=tr("Map of carbon per hectare"))
            yield tag("div", tag("h2", tr("Map")), picture, class_="whole")
