"""A stem's cross-section and its merchantable volume."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..equations.chain import BREAST_HEIGHT_M
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees

MERCHANTABLE_CM = 7.0
THIN_CM = (8.0, 12.0)
"""An assumption. Merchantable volume says nothing of a cohort up to the first diameter, and is
fully trusted from the second."""
_OVER_BARK = {"conifers": 1.10, "broadleaves": 1.15}
"""Czech decree 84/1996 takes the bark off a plan's volume by these."""


def bark_factor(trees: Trees) -> Floats:
    """The m³ over bark in one m³ that a plan states under bark."""
    return np.where(trees.conifer, _OVER_BARK["conifers"], _OVER_BARK["broadleaves"])


def cross_section_m2(dbh_cm: Floats) -> Floats:
    return np.pi / 40_000 * dbh_cm**2


def merchantable_share(trees: Trees) -> Floats:
    """The part of a stand's stems that is 7 cm thick and over.

    An assumption: a stem is a paraboloid, whose tip is (7 cm ÷ its diameter at the ground)⁴ of it.
    That is taken against the merchantable part, since even a thin stand has some thick trees.
    """
    height = np.maximum(trees.values["H"], 2 * BREAST_HEIGHT_M)
    at_ground_squared = trees.values["D"] ** 2 * height / (height - BREAST_HEIGHT_M)
    return at_ground_squared**2 / (at_ground_squared**2 + MERCHANTABLE_CM**4)


def volume_weight(dbh_cm: Floats) -> Floats:
    """How far merchantable volume can be trusted: from 0 to 1, smoothly."""
    x = np.nan_to_num(np.clip((dbh_cm - THIN_CM[0]) / (THIN_CM[1] - THIN_CM[0]), 0, 1))
    return x * x * (3 - 2 * x)


def stem_volume_m3(trees: Trees, equations: EquationSet, basis: str) -> Floats:
    """NaN for trees too thin to have one."""
    volume = np.full(len(trees), np.nan)
    thick = trees.values["D"] > THIN_CM[0]
    volume[thick] = equations.estimate(f"volume_{basis}", trees[thick]).value
    return volume


def dbh_from_stem_volume(trees: Trees, equations: EquationSet, basis: str) -> Floats:
    """The diameter at which trees of their height have their stem volume."""
    dbh = trees.values["D"]
    for _ in range(6):  # volume goes nearly with D², so each step gains a digit
        dbh = np.maximum(dbh, THIN_CM[0] + 1)
        volume = stem_volume_m3(trees.with_values(D=dbh), equations, basis)
        dbh = dbh * np.sqrt(trees.values["V"] / volume)
    return dbh
