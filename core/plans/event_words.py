"""The words and codes by which English, Czech and Polish records name a kind of cut."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..arrays import Texts
from ..files import parsing
from ..terms.event_kinds import DEAD, FELLING, SALVAGE, THINNING
from .bdl_fellings import FINAL_CODES, THINNING_CODES

_WORDS = {
    SALVAGE: "salvage nahodila kurovcova zivelna kalamitni przygodne sanitarne sanitarny",
    DEAD: "dead odumrele martwe",
    THINNING: "thinning probirka prorezavka vychovna predmytni trzebiez czyszczenie przedrebne",
    FELLING: "felling clear clearcut mytni obnovni holosec rebnia rebne zrab",
}
"""Of two in one name, the earlier counts: a 'salvage felling' is salvage. A storm or a dry tree
is no kind: it does not say if the wood was removed."""
_NEUTRAL = "cut final tezba umyslna ciecie ciecia uzytki pozna pozne wczesna zupelna zupelny"
"""They may stand beside those. Any other word could turn the meaning round, as 'no' does."""
_CODES = {
    SALVAGE: "MN|PN|PR|PTP|PTW",
    THINNING: "|".join([*THINNING_CODES, "PU([-+]40)?", "CW", "CP", "CP-P"]),
    FELLING: f"{FINAL_CODES}|MU",
}


def kind_of(text: str) -> str:
    """Empty if it names none."""
    folded = parsing.fold(text)
    for kind, codes in _CODES.items():
        if text.isupper() and re.fullmatch(codes, folded.upper()):
            return kind
    words = set(re.findall(r"[^\W_]+", folded)) - set(_NEUTRAL.split())
    if not words <= set(" ".join(_WORDS.values()).split()):
        return ""
    return next((kind for kind, own in _WORDS.items() if words & set(own.split())), "")


def kinds_in(cells: pd.Series) -> Texts:
    texts = parsing.texts(cells)
    return np.asarray(pd.Series(texts).map({x: kind_of(x) for x in set(texts)}), dtype=object)


def names_partial_felling(cells: pd.Series) -> bool:
    """Of the Polish fellings, only I and those that end in U clear their land."""
    return any(re.fullmatch("(II|III|IV|V)[A-E]?", text) for text in set(parsing.texts(cells)))


def holds_kinds(cells: pd.Series) -> bool:
    """Whether most of its filled cells name one."""
    return 2 * np.count_nonzero(kinds_in(cells)) > np.count_nonzero(parsing.texts(cells))
