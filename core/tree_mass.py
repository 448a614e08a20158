"""The dry mass of a tree and its parts, in kg, from its species, diameter and height."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints
from .chain import SMALLEST_DBH_CM
from .equation_set import EquationSet, Trees

_MOST_STUMP = 0.5
"""The stump is never taken to be more than this part of a root equation that includes it."""


@dataclass
class TreeMass:
    agb: Floats
    bgb: Floats
    stem_share: Floats
    foliage_share: Floats
    """Parts of the aboveground mass. The crown is what the stem leaves, foliage included."""
    flags: Ints
    root_flags: Ints
    agb_equations: Ints
    bgb_equations: Ints


def tree_mass(trees: Trees, equations: EquationSet, parts: bool = True) -> TreeMass:
    """Every tree needs a diameter (0 below breast height) and a height.

    Without `parts`, the shares are NaN.
    """
    agb = equations.estimate("agb", trees)

    # No equation for a part or for roots holds for the smallest trees. They keep the proportions
    # that they will have at the smallest diameter.
    tiny = trees.values["D"] < SMALLEST_DBH_CM
    grown, scale = trees, np.ones(len(trees))
    if tiny.any():
        larger = equations.resized(trees[tiny], SMALLEST_DBH_CM)
        scale[tiny] = agb.value[tiny] / equations.estimate("agb", larger).value
        sizes = {name: trees.values[name].copy() for name in ("D", "H")}
        for name, values in sizes.items():
            values[tiny] = larger.values[name]
        grown = trees.with_values(**sizes)

    foliage, wanted = np.zeros(len(trees)), (agb.leaves < 1) | parts
    foliage[wanted] = equations.estimate("foliage", grown[wanted]).value
    stem = crown = np.full(len(trees), np.nan)
    if parts:
        stem = equations.estimate("stem", grown).value
        branches = equations.estimate("crown", grown)
        crown = branches.value + (1 - branches.leaves) * foliage
    total = agb.value + (1 - agb.leaves) * foliage * scale

    roots = equations.estimate("roots", grown)
    twice = agb.stump * roots.stump
    if (rows := twice > 0).any():
        stump = equations.estimate("stump", grown[rows]).value
        roots.value[rows] -= twice[rows] * np.minimum(stump, _MOST_STUMP * roots.value[rows])

    return TreeMass(
        agb=total,
        bgb=roots.value * scale,
        stem_share=stem / (stem + crown),
        foliage_share=np.minimum(foliage, crown) / (stem + crown),
        flags=agb.flags,
        root_flags=roots.flags,
        agb_equations=agb.equations,
        bgb_equations=roots.equations,
    )
