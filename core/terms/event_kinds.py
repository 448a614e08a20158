"""The ways in which trees leave the living stock. The first four are words of a user's events."""

from ..language import mark

SALVAGE, DEAD, FELLING, THINNING = "salvage", "dead", "felling", "thinning"
KINDS = (SALVAGE, DEAD, FELLING, THINNING)
"""In the order in which they happen within a year."""
HARVEST = "harvest"
"""A volume that does not say whether it is of fellings or of thinnings."""
NATURAL = "natural"

LABELS = {
    FELLING: mark("Final fellings"),
    THINNING: mark("Thinnings"),
    HARVEST: mark("Harvest"),
    SALVAGE: mark("Salvage"),
    DEAD: mark("Killed and left"),
    NATURAL: mark("Natural mortality"),
}
