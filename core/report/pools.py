"""The table of the IPCC's pools. Each figure says whether it is this forest's own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, ratio
from ..equations import species
from ..growth import pools
from ..language import mark, tr
from ..terms import event_kinds, later_fields, result_fields
from ..terms.quantities import CARBON, NET_CHANGE
from .markup import Html, note, number, table, tag
from .net_change import net_change
from .subject import Subject

CALCULATED = mark("calculated for this forest")
NATIONAL = mark("national mean")
BY_SHARES = mark("calculated from national means")
NOT_ESTIMATED = mark("not estimated")
HEADING = mark("The IPCC's pools")


@dataclass(frozen=True)
class Figure:
    """In the subject's unit."""

    value: float = np.nan
    source: str = CALCULATED

    @property
    def basis(self) -> str:
        if np.isnan(self.value):
            return tr(NOT_ESTIMATED)
        return tr(self.source)


@dataclass(frozen=True)
class Pool:
    name: str
    stock: Figure
    change: Figure
    """A year. A gain is positive."""


@dataclass(frozen=True)
class _Flows:
    """Per hectare and year, for each row of the result."""

    years: float
    net_t_c: Floats
    net_of_roots_t_c: Floats
    harvest_m3: Floats
    dying_t_c: Floats
    """By natural mortality. Some of those trees are felled."""
    left_dead_t_c: Floats | float = 0


class Pools:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._get = subject, subject.results.numbers
        biomass = self._get("agb_t_ha") + self._get("bgb_t_ha")
        self._roots = self._part(self._get("bgb_t_ha"), biomass)
        self._stems = self._part(self._get("stem_t_ha"), biomass)
        self._forest_ha = float(subject.weight[subject.results.is_forest].sum())
        countries = subject.countries
        self._national = pools.national_means(countries[0]) if len(countries) == 1 else {}
        basis = "under_bark" if subject.setting("volume_basis") == {"under_bark"} else "over_bark"
        self._use = pools.wood_use(countries, basis)
        self._flows = self._yearly_flows()

    def _sum(self, per_hectare: Floats) -> float:
        return float(np.nansum(per_hectare * self._subject.weight))

    def _part(self, part: Floats, whole: Floats) -> Floats:
        """A row that lacks it takes that of the others."""
        own = ratio(part, whole)
        usual = self._sum(part) / (self._sum(whole * np.isfinite(own)) or np.nan)
        return np.where(np.isfinite(own), own, usual)

    def _yearly_flows(self) -> _Flows | None:
        subject, get = self._subject, self._get
        if subject.is_projected:
            years = get(result_fields.YEARS.name)
            lost = (get("cut_c_t_ha") + get("mor_c_t_ha")) / years
            return _Flows(
                subject.results.periods[-1],
                get(NET_CHANGE.per_ha),
                get("up_bg_t_ha") - lost * self._roots,
                get("cut_m3_ha") / years,
                get("mor_c_t_ha") / years,
            )
        if not (span := subject.years_since_plan):
            return None
        net = subject.change_since_plan / span
        dying, dead = (
            get(later_fields.LOST_CARBON[kind].name) / span
            for kind in (event_kinds.NATURAL, event_kinds.DEAD)
        )
        harvest = get(later_fields.CUT_VOLUME.name) / span
        return _Flows(span, net, net * self._roots, harvest, dying, dead)

    def rows(self) -> list[Pool]:
        return [
            *self._living(),
            self._dead_wood(),
            Pool(tr("Litter"), self._by_mean("litter_t_c_ha"), Figure()),
            Pool(tr("Soil"), self._by_mean("soil_t_c_ha"), Figure()),
            self._products(),
        ]

    def totals(self) -> list[Pool]:
        """National means are in neither."""

        def total(name: str, rows: list[Pool]) -> Pool:
            sums = []
            for figures in ([x.stock for x in rows], [x.change for x in rows]):
                own = [x.value for x in figures if x.source == CALCULATED and not np.isnan(x.value)]
                sums.append(Figure(sum(own) if own else np.nan))
            return Pool(name, *sums)

        signed = total(tr("Living trees: the signed total"), self._living())
        every = total(tr("All that is calculated for this forest"), self.rows())
        return [signed] if every.stock == signed.stock else [signed, every]

    def _living(self) -> list[Pool]:
        carbon, flows = self._get(CARBON.per_ha), self._flows
        below = self._sum(carbon * self._roots)
        net, net_below = np.nan, np.nan
        if flows and (found := net_change(self._subject)):
            net = found.figures[0]
            net_below = self._sum(flows.net_of_roots_t_c)
        return [
            Pool(
                tr("Trees above ground"), Figure(self._sum(carbon) - below), Figure(net - net_below)
            ),
            Pool(tr("Trees below ground"), Figure(below), Figure(net_below)),
        ]

    def _by_mean(self, name: str, times: float = 1) -> Figure:
        return Figure(float(self._national.get(name, "nan")) * times * self._forest_ha, NATIONAL)

    def _dead_wood(self) -> Pool:
        """An assumption: its species are those of the living trees."""
        taxa = {taxon.name: taxon for taxon in species.all_taxa()}
        living = self._subject.carbon_by(result_fields.BY_SPECIES)
        living = living[living.index.isin(taxa)]
        if not len(living):
            return Pool(tr("Dead wood"), Figure(), Figure())
        per_m3, rate = (
            float(np.average([of(taxa[name]) for name in living.index], weights=living))
            for of in (pools.dead_carbon_per_m3, pools.decay_rate)
        )
        if (m3_ha := self._subject.dead_wood_m3_ha) is None:
            return Pool(tr("Dead wood"), self._by_mean("dead_wood_m3_ha", per_m3), Figure())
        stock, change = m3_ha * per_m3 * self._forest_ha, np.nan
        if flows := self._flows:
            left = flows.dying_t_c * self._use.dead_left + flows.left_dead_t_c
            change = pools.yearly_change(stock, self._sum(left * self._stems), rate, flows.years)
        return Pool(tr("Dead wood"), Figure(stock), Figure(change))

    def _products(self) -> Pool:
        flows, use = self._flows, self._use
        if not flows or not (harvest_m3 := self._sum(flows.harvest_m3)):
            return Pool(tr("Wood products"), Figure(), Figure())
        m3_per_t_c = self._part(self._get(result_fields.PLAN_VOLUME.name), self._get(CARBON.per_ha))
        harvest_m3 += self._sum(flows.dying_t_c * m3_per_t_c) * (1 - use.dead_left)
        inflows = harvest_m3 * np.array(use.carbon_per_m3)
        stocks = inflows * use.legacy_years
        change = sum(pools.yearly_change(*x, flows.years) for x in zip(stocks, inflows, use.rates))
        # The legacy is that of the plan's date, which an updated result has left behind.
        stock = stocks.sum() + change * self._subject.years_since_plan
        return Pool(
            tr("Wood products"), Figure(float(stock), BY_SHARES), Figure(float(change), BY_SHARES)
        )

    def remarks(self) -> Iterator[str]:
        subject = self._subject
        yield tr("National means say nothing of this forest, and are in no total.")
        if self._national:
            yield tr("Those of litter and soil are from the FAO's assessment of 2020.")
        else:
            yield tr(
                "The country is not known. So dead wood, litter and soil have none, and wood "
                "products take the mean of several countries: choose it in 'Report'."
            )
        if "soil_depth_cm" in self._national:
            yield tr("The soil is to a depth of {depth} cm.", depth=self._national["soil_depth_cm"])
        if subject.dead_wood_m3_ha is None and self._national:
            volume = float(self._national["dead_wood_m3_ha"])
            yield tr("The national inventory found {volume:g} m³/ha of dead wood.", volume=volume)
        if subject.dead_wood_m3_ha is not None:
            yield tr(
                "Your {volume:g} m³/ha of dead wood are assumed to be of the living trees' "
                "species, and evenly in all stages of decay.",
                volume=subject.dead_wood_m3_ha,
            )
        if self._flows:
            yield tr(
                "The change is the mean of {years:g} years, and a loss has a minus sign. Wood "
                "products come from this forest's harvest, by national shares, with the assumption "
                "that its past followed its country's.",
                years=self._flows.years,
            )


def pool_section(subject: Subject) -> Iterator[Html]:
    found, net = Pools(subject), net_change(subject)
    digits = net.digits + 1 if net else 0

    def cells(pool: Pool) -> list[str]:
        stock, change = pool.stock, pool.change
        stocked = number(stock.value, subject.digits), stock.basis
        return [pool.name, *stocked, number(change.value, digits), change.basis]

    rows: list[list[str]] = [cells(pool) for pool in found.rows()]
    rows += [[tag("strong", cell) for cell in cells(total)] for total in found.totals()]
    yield tag(
        "div",
        tag("h2", tr(HEADING)),
        table(header(subject), rows, (1, 3)),
        note(" ".join([*found.remarks(), tr("Each figure is rounded by itself.")])),
        class_="whole",
    )


def header(subject: Subject) -> list[str]:
    unit = subject.unit.replace(" ", "\xa0")
    return [
        tr("Pool"),
        tr("Stock ({unit})", unit=unit),
        tr("The stock is"),
        tr("Change a year ({unit})", unit=unit),
        tr("The change is"),
    ]
