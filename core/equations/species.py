"""The trees that we know, and their names and codes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ..errors import StandCarbonError
from ..files.parsing import fold
from ..language import current, tr

SCHEMES = ("cz", "pl", "sk", "de")
GROUPS = ("conifers", "broadleaves", "any")
_TABLE = Path(__file__).parents[1] / "data" / "species.txt"
_LANGUAGES = 5
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_NO_EPITHET = {"sp", "spp", "spec", "species"}
_RANKS = {"subsp", "ssp", "var", "f", "forma"}
_GENUS_CODES = {"pc": "picea", "pn": "pinus"}
"""Both begin with pi, so lists tell them apart thus."""
_TREELESS = {
    "no trees", "treeless", "unstocked", "clearcut", "clear cut", "holina", "bezlesi", "zrab",
    "halizna", "blosse", "bloesse",
}  # fmt: skip


@dataclass(frozen=True)
class Taxon:
    name: str
    """'Picea abies', 'Picea spp.', or a whole group: 'conifers'."""
    conifer: bool
    wood_density: float | None = None
    carbon_fraction: float | None = None
    """The user's own, from their table of species."""

    @property
    def genus(self) -> str:
        return "" if self.name in GROUPS else self.name.split()[0]

    @property
    def lineage(self) -> tuple[str, ...]:
        """The names under which a set may list it, the narrowest first."""
        own = (self.name, self.genus) if self.genus else ()
        return (*own, "conifers" if self.conifer else "broadleaves", "any")

    def takes_in(self, other: Taxon) -> bool:
        """Whether the other is of its genus, or of the group that it is."""
        return (self.genus or self.name) in other.lineage


@dataclass
class _Register:
    names: dict[str, Taxon] = field(default_factory=dict)
    local: dict[tuple[str, str], str] = field(default_factory=dict)
    """By language and Latin name."""
    genera: dict[str, Taxon] = field(default_factory=dict)
    codes: dict[str, dict[str, Taxon]] = field(default_factory=lambda: {s: {} for s in SCHEMES})


def all_taxa() -> list[Taxon]:
    return list(dict.fromkeys(_register().names.values()))


def shown(latin: str) -> str:
    """In the user's language. English keeps the Latin, as does a name that we lack."""
    return _register().local.get((current(), latin), latin)


def means_no_trees(text: str) -> bool:
    return _name_key(text) in _TREELESS


def by_code(text: str) -> dict[str, Taxon]:
    """What `text` means in each scheme that has it."""
    code = fold(text)
    if code.isdigit():
        code = code.lstrip("0")
    keys = [code]
    if re.fullmatch(r"[a-z]{2,3}(\.[a-z]{1,3})+\.?", code):
        parts = code.split(".")
        keys += [".".join(parts[:end]) + ".*" for end in range(len(parts) - 1, 0, -1)]
    return {
        scheme: next(codes[key] for key in keys if key in codes)
        for scheme, codes in _register().codes.items()
        if any(key in codes for key in keys)
    }


def by_name(text: str) -> Taxon | None:
    """A common name, or a Latin one with or without its authority."""
    register = _register()
    key = _name_key(text)
    if key in register.names:
        return register.names[key]
    genus, *rest = [word for word in key.split() if word != "x"] or [""]
    if genus not in register.genera or _names_a_mixture(rest, text):
        return None
    if rest and f"{genus} {rest[0]}" in register.names:
        return register.names[f"{genus} {rest[0]}"]
    if rest and rest[0] in register.genera and rest[0].capitalize() in text:
        return None
    whole_genus = register.genera[genus]
    if not rest or rest[0] in _NO_EPITHET or re.search(rf"\b{re.escape(rest[0])}\.", fold(text)):
        return register.names.get(genus, whole_genus)
    return Taxon(f"{whole_genus.genus} {rest[0]}", whole_genus.conifer)


def by_abbreviation(text: str) -> Taxon | None:
    """The start of a genus and of its species, where that fits one tree: PIAB, P. abies."""
    words = _name_key(text).split()
    if len(words) == 1 and 4 <= len(code := words[0]) <= 8:
        splits = [(code[:n], code[n:]) for n in range(2, 5) if 2 <= len(code) - n <= 4]
        splits.append((code, "spp"))
    elif len(words) == 2 and len(words[1]) >= (2 if len(words[0]) > 1 else 4):
        splits = [(words[0], words[1])]
    else:
        return None
    latin = {taxon: _name_key(taxon.name).split() for taxon in all_taxa() if taxon.genus}
    fitting = {
        taxon
        for genus, epithet in splits
        for taxon, name in latin.items()
        if name[0].startswith(_GENUS_CODES.get(genus, genus)) and name[1].startswith(epithet)
    }
    return fitting.pop() if len(fitting) == 1 else None


def is_placeholder(text: str) -> bool:
    return _name_key(text) in _NO_EPITHET


def rule_name(text: str) -> str:
    """The species, genus or group that an equation file means by `text`, spelled our way."""
    key = _name_key(text)
    if key in GROUPS:
        return key
    if key in _register().genera:
        return _register().genera[key].genus
    taxon = by_name(text)
    if taxon is None:
        raise StandCarbonError(
            tr(
                "'{text}' is not a known species or genus, nor one of {groups}",
                text=text,
                groups=", ".join(GROUPS),
            )
        )
    # 'oak' is the whole genus; 'Quercus spp.' only the rows that name no species.
    return taxon.genus if taxon.name.endswith("spp.") and "spp" not in key else taxon.name


def _names_a_mixture(words: list[str], text: str) -> bool:
    # An epithet may be a genus too: Picea abies subsp. abies.
    others = [word for before, word in zip(words, words[1:]) if before not in _RANKS]
    return bool(re.search(r"[%+;/]", text)) or any(w in _register().genera for w in others)


def _name_key(text: str) -> str:
    return " ".join(re.sub(r"[^\w]|_", " ", fold(text)).split())


def _alternatives(cell: str) -> list[str]:
    return [part.strip() for part in cell.split(",") if part.strip()]


def _add(index: dict[str, Taxon], key: str, taxon: Taxon) -> None:
    if index.setdefault(key, taxon) != taxon:
        raise StandCarbonError(f"{_TABLE.name}: '{key}' is {index[key].name} and {taxon.name}")


@lru_cache(maxsize=1)
def _register() -> _Register:
    register, conifer = _Register(), True
    for line in _TABLE.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            conifer = line == "[conifers]"
        elif line and not line.startswith("#"):
            _add_taxon(register, [_alternatives(cell) for cell in line.split("|")], conifer)
    return register


def _add_taxon(register: _Register, cells: list[list[str]], conifer: bool) -> None:
    latin, common, codes = cells[0], cells[1 : 1 + _LANGUAGES], cells[1 + _LANGUAGES :]
    taxon = Taxon(latin[0], conifer)
    if len(codes) != len(SCHEMES):
        raise StandCarbonError(f"{_TABLE.name}: {taxon.name} has the wrong number of columns")
    for name in (name for names in (latin, *common) for name in names):
        _add(register.names, _name_key(name), taxon)
        _add(register.names, _name_key(name.lower().translate(_UMLAUTS)), taxon)
    for language, names in zip(("cs", "pl"), common):
        if names:  # the full name, such as smrk ztepilý
            register.local[language, taxon.name] = next((x for x in names if " " in x), names[0])
    if taxon.genus:
        for name in latin:
            genus = Taxon(f"{taxon.genus} spp.", conifer)
            register.genera.setdefault(_name_key(name).split()[0], genus)
    for scheme, scheme_codes in zip(SCHEMES, codes):
        for code in scheme_codes:
            _add(register.codes[scheme], fold(code), taxon)
