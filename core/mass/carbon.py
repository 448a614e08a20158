"""From dry mass to carbon and CO₂."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..terms.options import Options
from .aboveground import Aboveground
from .parts import finer_parts
from .roots import Roots
from .stock import Stock

CO2_PER_CARBON = 44 / 12

# Temperate forests, IPCC (2006) vol. 4, Table 4.3.
CONIFER_CARBON = 0.51
BROADLEAF_CARBON = 0.48


@dataclass(frozen=True)
class Biomass:
    tonnes: dict[str, Floats]
    """By pool, for each row of the stock."""
    flags: Ints
    agb_equations: Ints
    bgb_equations: Ints
    """Indexes into the set's `labels`."""
    wood_weight: Floats
    thin_stems_ha: Floats


def with_carbon(
    stock: Stock, mass: Aboveground, roots: Roots, equations: EquationSet, options: Options
) -> Biomass:
    carbon = (mass.total + roots.total) * carbon_fraction(stock.trees, options.carbon_fraction)
    tonnes = {
        "agb": mass.total,
        "bgb": roots.total,
        "stem": mass.stem,
        "crown": mass.total - mass.stem,
        "fol": mass.foliage,
        "c": carbon,
    }
    if options.components == "all":
        branches = tonnes["crown"] - mass.foliage
        tonnes.update(finer_parts(stock.trees, mass.stem, branches, equations))
    bits = mass.flags | roots.flags
    return Biomass(
        tonnes, bits, mass.equations, roots.equations, mass.wood_weight, mass.thin_stems_ha
    )


def carbon_fraction(trees: Trees, stated: float | None) -> Floats:
    """Each tree's t C per t. The species table goes first, then `stated`, then the IPCC."""
    fractions = [
        taxon.carbon_fraction or stated or (CONIFER_CARBON if taxon.conifer else BROADLEAF_CARBON)
        for taxon in trees.taxa
    ]
    return np.array(fractions, dtype=float)[trees.taxon]
