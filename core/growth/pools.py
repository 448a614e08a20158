"""What becomes of trees that leave the living stock: dead stems, and wood products.

Both decay by the IPCC's first-order rule. The figures and their sources are in data/pools.ini.
"""

from __future__ import annotations

import configparser
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..equations.species import Taxon

_FILE = Path(__file__).parents[1] / "data" / "pools.ini"
_PRODUCTS = ("sawnwood", "panels", "paper")


@lru_cache(maxsize=1)
def figures() -> configparser.ConfigParser:
    file = configparser.ConfigParser()
    file.read(_FILE, encoding="utf-8")
    return file


def _of(taxon: Taxon, section: str) -> float:
    listed = figures()[section]
    return next(float(listed[name]) for name in taxon.lineage if name in listed)


@lru_cache(maxsize=1000)
def decay_rate(taxon: Taxon) -> float:
    """Of its dead stems, a year."""
    return _of(taxon, "decay of dead stems")


def dead_carbon_per_m3(taxon: Taxon) -> float:
    """In t C. An assumption: dead wood lies evenly in the four classes of decay."""
    listed = figures()["density of dead wood"]
    classes = next(listed[name] for name in taxon.lineage if name in listed).split()
    return float(np.array(classes, dtype=float).mean()) * float(listed["carbon_fraction"])


def national_means(country: str) -> Mapping[str, str]:
    """Of dead wood, litter and soil, as far as we have them."""
    name = f"means {country}"
    return figures()[name] if figures().has_section(name) else {}


def yearly_change(stock: float, inflow: float, rate: float, years: float) -> float:
    """The mean of so many `years`, of a `stock` that decays and has a steady yearly `inflow`."""
    return (
        float(stock * np.expm1(-rate * years) + remaining(np.array(inflow), rate, years, 0)) / years
    )


def timber_share(taxon: Taxon) -> float:
    """The m³ of timber under bark that one standing m³ over bark gives."""
    return _of(taxon, "timber per standing volume")


def remaining(inflow: Floats, rate: Floats | float, years: float, since: Floats | float) -> Floats:
    """What is left of a steady yearly `inflow` of so many `years`, some years `since` it ended."""
    return np.asarray(inflow * -np.expm1(-rate * years) / rate * np.exp(-rate * since))


@dataclass(frozen=True)
class WoodUse:
    """A country's habits."""

    dead_left: float
    """The part of the trees that die which stays in the forest."""
    carbon_per_m3: tuple[float, ...]
    """The t C that one felled m³ of the plan's puts into sawnwood, panels and paper."""
    rates: tuple[float, ...]
    legacy_years: tuple[float, ...]
    """The stock of products from earlier harvests, in years of inflow."""


def wood_use(countries: Collection[str], volume_basis: str) -> WoodUse:
    """The mean of those countries, or of all that we have."""
    names = [f"country {code}" for code in countries]
    sections = [figures()[x] for x in names or figures().sections() if x.startswith("country ")]

    def carbon(section: configparser.SectionProxy) -> Floats:
        timber = 1 if volume_basis == "under_bark" else float(section["timber_per_felled_m3"])
        return timber * np.array(section["products_t_c_per_m3"].split(), dtype=float)

    half_lives = [float(figures()["half-lives"][product]) for product in _PRODUCTS]
    legacy = [np.array(x["legacy_years"].split(), dtype=float) for x in sections]
    return WoodUse(
        float(np.mean([float(section["dead_trees_left"]) for section in sections])),
        tuple(np.mean([carbon(section) for section in sections], axis=0)),
        tuple(np.log(2) / years for years in half_lives),
        tuple(np.mean(legacy, axis=0)),
    )
