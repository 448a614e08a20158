"""What has come into the living trees, and what has left them."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..arrays import Floats, Ints

UPTAKE, ROOT_UPTAKE, INCREMENT_M3 = "uptake", "root uptake", "increment m3"
RESIDUES, ASSUMED_LOSS = "residues", "assumed loss"
GROWTH_ERROR, OWN_ERROR = "growth error", "own error"
CARBON, VOLUME, STEM_CARBON, DECAY = "carbon", "m3", "stem carbon", "stem carbon × decay rate"
"""These four are kept for each of the `event_kinds`, and for natural mortality."""


class Flows:
    """Per hectare over the whole time, for each row of the cohort table. Carbon is in t C."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._sums: defaultdict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(rows))
        self.flags = np.zeros(rows, dtype=np.int64)

    def add(self, what: str, row: Ints, values: Floats, kind: str = "") -> None:
        self._sums[what, kind] += np.bincount(row, values, self._rows)

    def flag(self, row: Ints, bits: Ints) -> None:
        np.bitwise_or.at(self.flags, row, bits)

    def of(self, what: str, *kinds: str) -> Floats:
        """The sum over those kinds, if it has kinds."""
        return np.sum([self._sums[what, kind] for kind in kinds or ("",)], axis=0)
