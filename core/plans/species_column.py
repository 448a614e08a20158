"""A whole column of species, whose national code scheme has to be settled first."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts
from ..equations import species
from ..equations.species import SCHEMES, Taxon
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..language import localised, mark, tr
from ..terms import flags
from ..terms.options import OwnSpecies
from . import species_table
from .alternatives import either

_SCHEME_NAMES = {
    "cz": mark("Czech"),
    "pl": mark("Polish"),
    "sk": mark("Slovak"),
    "de": mark("German"),
}
_BY_CODES = "codes"
_READ_BY_CODES = mark(
    "Species codes are read as {country}, going by the layer's codes: {readings}. Set "
    "SPECIES_CODES or SPECIES_TABLE if that is wrong."
)
_READ_BY_CRS = mark(
    "Species codes are read as {country}, going by the layer's CRS ({crs}): {readings}. Set "
    "SPECIES_CODES or SPECIES_TABLE if that is wrong."
)
_STRAY_PART = 0.1
"""Codes overrule the CRS only if at least this part of the rows speaks against it."""
_MOST_ROWS = 10_000
_COMMON = ("Picea abies", "Picea spp", "Pinus s", "Fagus", "Quercus", "Abies", "Betula", "Alnus")
_NUMERIC_SCHEMES = {"cz", "de"}
# Czechia and Slovakia share S-JTSK. UTM zone 33 settles nothing: it crosses three of the countries.
_EPSG_CODES = {
    ("cz", "sk"): (2065, 5221, 5513, 5514, 102067),
    ("cz",): (5224, 5225, 5515, 5516),
    ("sk",): (8352, 8353),
    ("pl",): (*range(2171, 2181), 3120),
    ("de",): (4647, 4839, 5243, 5650, *range(5676, 5680), 25832, *range(31466, 31470)),
}
# A .prj in ESRI's wording often gets no code.
_PROJ_MARKS = {"+proj=krovak": "5514", "+lon_0=19 +k=0.9993 ": "2180"}


@dataclass(frozen=True)
class SpeciesColumn:
    taxa: tuple[Taxon, ...]
    taxon: Ints
    """An index into `taxa`, or -1."""
    flags: Ints
    schemes: frozenset[str]
    """The countries that the layer may come from."""

    @property
    def is_polish(self) -> bool:
        return self.schemes == {"pl"}

    @property
    def countries(self) -> frozenset[str]:
        """None, if it may come from almost anywhere. Czech and Slovak plans often look alike."""
        is_known = len(self.schemes) == 1 or self.schemes == {"cz", "sk"}
        return self.schemes if is_known else frozenset()

    def holds_codes(self, numbers: Floats) -> bool:
        """Whether a column of numbers only repeats the species, as BA (Baumart) does in German."""
        rows = np.flatnonzero((numbers > 0) & (self.taxon >= 0))[:_MOST_ROWS]
        pairs = set(zip(numbers[rows].tolist(), self.taxon[rows].tolist()))

        def fits(scheme: str) -> bool:
            meant = ((species.by_code(f"{x:g}").get(scheme), self.taxa[n]) for x, n in pairs)
            return all(coded and coded.genus == taxon.genus for coded, taxon in meant)

        return len(pairs) > 1 and any(map(fits, _NUMERIC_SCHEMES))


def read_species(
    names: Texts,
    scheme: str,
    crs: str,
    treatment: Callable[[Taxon], Hashable],
    feedback: Feedback,
    own_table: Sequence[OwnSpecies] = (),
) -> SpeciesColumn:
    """Look up every name. Taxa with the same `treatment` give the same result."""
    index, distinct = pd.factorize(names)
    distinct = list(distinct)
    own = species_table.by_code(own_table, distinct)
    codes = {x: meanings for x in distinct if x not in own and (meanings := species.by_code(x))}
    if scheme == "auto":
        codes = _believable(codes, distinct, bool(own))
    if scheme == "auto":
        schemes, evidence = _possible_schemes(codes, dict(zip(distinct, np.bincount(index))), crs)
        coded = _read_codes(codes, schemes, evidence, treatment, feedback)
        _warn_if_all_rare(coded, feedback)
    else:
        schemes = {scheme}
        coded = {text: meanings[scheme] for text, meanings in codes.items() if scheme in meanings}
    found = [
        own.get(text) or coded.get(text) or species.by_name(text) or species.by_abbreviation(text)
        for text in distinct
    ]
    found = species_table.with_own_figures(own_table, distinct, found, feedback)
    _report_readings(distinct, found, feedback)
    taxa = tuple(dict.fromkeys(taxon for taxon in found if taxon))
    taxon = np.array([taxa.index(t) if t else -1 for t in found], dtype=np.int64)
    bits = np.array([0 if t else _why_not(text) for t, text in zip(found, distinct)], np.int64)
    return SpeciesColumn(taxa, taxon[index], bits[index], frozenset(schemes))


def report_unknown(names: Texts, bits: Ints, feedback: Feedback) -> None:
    counts = pd.Series(
        np.asarray(names[bits & flags.UNKNOWN_SPECIES > 0]), dtype=object
    ).value_counts()
    if len(counts):
        unknown = [f"{name} ({localised(f'{count:,}')})" for name, count in counts.items()]
        feedback.warning(
            tr(
                "Unknown species get no result (rows in brackets): {names}. Give the Latin name, "
                "check SPECIES_CODES, or list them in SPECIES_TABLE.",
                names=listing(unknown, most=200),
            )
        )


def _believable(
    codes: dict[str, dict[str, Taxon]], texts: Sequence[str], has_own_codes: bool
) -> dict[str, dict[str, Taxon]]:
    """Among names, sp is no Slovak code. Among a user's own codes, a number is no national one."""
    others = [text for text in texts if text and not species.is_placeholder(text)]
    among_names = bool(others) and not any(text in codes for text in others)
    return {
        text: meanings
        for text, meanings in codes.items()
        if not (species.is_placeholder(text) and among_names)
        and not (has_own_codes and text.isdigit())
    }


def _warn_if_all_rare(coded: Mapping[str, Taxon], feedback: Feedback) -> None:
    """Another country's codes can all be someone's: the British SP, OK and LP are Slovak ones."""
    if len(coded) > 1 and not any(t.name.startswith(_COMMON) for t in coded.values()):
        readings = listing([f"{text} = {taxon.name}" for text, taxon in sorted(coded.items())])
        feedback.warning(
            tr(
                "No species code stands for a common forest tree: {readings}. If they are not "
                "Czech, Polish, Slovak or German, say what each means in SPECIES_TABLE.",
                readings=readings,
            )
        )


def _report_readings(
    texts: Sequence[str], found: Sequence[Taxon | None], feedback: Feedback
) -> None:
    readings = [
        f"{x} = {taxon.name}" for x, taxon in zip(texts, found) if taxon and x != taxon.name
    ]
    if readings:
        feedback.info(
            tr("Species are read as: {readings}.", readings=listing(sorted(readings), most=200))
        )


def _why_not(text: str) -> int:
    if text in ("", "0"):
        return flags.NO_SPECIES
    return flags.NO_TREES if species.means_no_trees(text) else flags.UNKNOWN_SPECIES


def _read_codes(
    codes: Mapping[str, Mapping[str, Taxon]],
    schemes: set[str],
    evidence: str,
    treatment: Callable[[Taxon], Hashable],
    feedback: Feedback,
) -> dict[str, Taxon]:
    doubtful = [text for text, meanings in codes.items() if _needs_scheme(text, meanings)]
    read = {text: next(iter(meanings.values())) for text, meanings in codes.items()}
    if not doubtful:
        if numbers := [f"{text} = {read[text].name}" for text in codes if text.isdigit()]:
            feedback.warning(
                tr(
                    "Species numbers are read as Czech or German: {readings}. Give SPECIES_TABLE "
                    "if they are others.",
                    readings=listing(numbers),
                )
            )
        return read

    def differ(taxa: Iterable[Taxon]) -> bool:
        return len(set(map(treatment, taxa))) > 1

    open_codes = []
    for text in doubtful:
        left = {s: taxon for s, taxon in codes[text].items() if s in schemes} or codes[text]
        # Where the readings differ only in name, the widest (Quercus spp.) is never wrong.
        read[text] = max(left.values(), key=lambda taxon: taxon.name.endswith("spp."))
        unsupported = text.isdigit() and not (evidence and schemes.intersection(left))
        if unsupported or differ(left.values()):
            open_codes.append(text)
    if open_codes:
        raise StandCarbonError(_question(sorted(open_codes), codes))

    readings = listing([f"{text} = {read[text].name}" for text in sorted(doubtful)])
    if any(text.isdigit() or differ(codes[text].values()) for text in doubtful):
        country = either([tr(_SCHEME_NAMES[s]) for s in SCHEMES if s in schemes])
        if evidence == _BY_CODES:
            feedback.warning(tr(_READ_BY_CODES, country=country, readings=readings))
        else:
            feedback.warning(tr(_READ_BY_CRS, country=country, crs=evidence, readings=readings))
    else:
        feedback.info(
            tr("Species codes: {readings}. Every scheme gives the same result.", readings=readings)
        )
    return read


def _needs_scheme(text: str, meanings: Mapping[str, Taxon]) -> bool:
    unsure_number = text.isdigit() and set(meanings) != _NUMERIC_SCHEMES
    return unsure_number or len(set(meanings.values())) > 1


def _possible_schemes(
    codes: Mapping[str, Mapping[str, Taxon]], rows: Mapping[str, int], crs: str
) -> tuple[set[str], str]:
    """The schemes that fit, and the CRS or _BY_CODES if that told. Numbers are no evidence."""
    everything = set(SCHEMES)
    by_codes = everything.intersection(*(m for text, m in codes.items() if not text.isdigit()))
    if not by_codes:
        return everything, ""
    epsg = next((code for mark, code in _PROJ_MARKS.items() if mark in crs), crs.partition(":")[2])
    by_crs = next((set(s) for s, c in _EPSG_CODES.items() if epsg in map(str, c)), everything)
    both = by_codes & by_crs
    against_crs = sum(rows[text] for text, m in codes.items() if not by_crs.intersection(m))
    if not both and against_crs < _STRAY_PART * sum(rows[text] for text in codes):
        return everything, ""
    if both and both != by_codes:
        if any(text.isdigit() for text in codes):
            both = both & _NUMERIC_SCHEMES or both
        return both, f"EPSG:{epsg}"
    return by_codes, _BY_CODES if by_codes != everything else ""


def _question(open_codes: list[str], codes: Mapping[str, Mapping[str, Taxon]]) -> str:
    def meanings(text: str) -> str:
        return ", ".join(
            tr("{species} in {scheme}", species=taxon.name, scheme=scheme)
            for scheme, taxon in codes[text].items()
        )

    examples = "; ".join(
        tr("{code} is {meanings}", code=text, meanings=meanings(text)) for text in open_codes[:5]
    )
    return tr(
        "The species codes depend on the country ({examples}), and neither the other codes nor "
        "the CRS settle which. Set SPECIES_CODES, under Advanced parameters, to "
        "cz, pl, sk or de, but only if these are that country's codes. For any others, say what "
        "each means in SPECIES_TABLE.",
        examples=examples,
    )
