"""Reads and checks one equation file. The format is described in docs/own-equations.md."""

from __future__ import annotations

import configparser
import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import StandCarbonError
from ..files.encodings import decode
from ..files.parsing import unquoted
from ..language import tr
from . import formula, species
from .equation import COMPONENTS, DENSITIES, MASSES, TREE_PREDICTORS, Equation

FORMAT_VERSION = 1

PART_ROLES = ("stem_wood", "stem_bark", "live_branches", "dead_branches")
"""They only divide a stem or a crown that other equations have weighed."""
GROWTH_ROLES = (
    "site_height", "class_height", "table_volume", "production", "increment_factor",
    "max_basal_area",
)  # fmt: skip
ROLES = {
    "agb": ("agb",),
    "stem": ("stem",),
    "crown": ("crown", "branches"),
    "foliage": ("foliage",),
    "roots": ("roots",),
    "stump": ("stump",),
    **{part: (part,) for part in PART_ROLES},
    "wood_density": ("wood_density",),
    "volume_over_bark": ("volume_over_bark",),
    "volume_under_bark": ("volume_under_bark",),
    "height": ("height",),
    "diameter": ("diameter",),
    "young_height": ("young_height",),
    "density": ("density",),
    "bcef": ("bcef",),
    "ipcc2006": ("root_ratio",),
    "ipcc2019": ("root_ratio",),
    **{role: (role,) for role in GROWTH_ROLES},
}
"""What a set chooses equations for, and the components that can serve."""
ROLE_COMPONENTS = {component for serving in ROLES.values() for component in serving} - {*PART_ROLES}

INCLUDES = ("stump", "leaves", "dead_branches", "tip")
NOT_LOOKED_UP = "not looked up"
_ANSWERS = ("yes", "no", "not stated", NOT_LOOKED_UP)
_EQUATION_KEYS = (
    "species", "formula", "where", "sum_of", "range", "citation", "original", "verified",
    "sample_size", "statistics", *INCLUDES, "root_cutoff", "correction", "assumed", "note",
    "error", "holds",
)  # fmt: skip
_SETTINGS = {
    "based_on": ("national", "european", "ipcc", "common", "growth"),
    "aboveground": ("equations", "bcef"),
    "roots": ("equations", "ipcc2006", "ipcc2019"),
}
_MAX_BYTES = 5_000_000
_ID = re.compile(r"\w+\.\w+\.(\w+)\.\w+(\.\w+)*")
_RANGE = re.compile(r"(\w+) +(\d+\.?\d*) *[-–] *(\d+\.?\d*|inf)")
_TRIAL_VALUES = {
    "H": 22, "A": 60, "SI": 28, "BA": 32, "N": 800, "V": 0.6, "CL": 9, "DU": 21, "ALT": 500,
    "D": 25, "GS": 250, "AGB": 140, "A2": 70, "SC": 2, "K": 0.9,
}  # fmt: skip

Step = tuple[str, ...]
"""One id, or several that are blended where their ranges overlap."""


@dataclass
class EquationFile:
    path: Path
    equations: dict[str, Equation] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    rules: dict[tuple[str, str], list[Step]] = field(default_factory=dict)
    """By species (or genus or group) and role."""
    entries: dict[str, dict[str, str]] = field(default_factory=dict)
    """Each equation's keys as they were written, with those of [publication]."""


def read_equation_file(path: Path, known: Mapping[str, Equation]) -> EquationFile:
    """`known` holds the equations that the file may refer to, and must not define again."""
    with _blame(tr("Equation file {path}", path=path)):
        sections = _sections(path)
        _check_version(sections.pop("file", {}))
        result = EquationFile(path, settings=_settings(sections.pop("set", {})))
        shared = sections.pop("publication", {})
        with _blame("[publication]"):
            _check_keys(shared, _EQUATION_KEYS)
        available = dict(known)
        # Equations first, so that a [use] section may stand anywhere.
        for header in sorted(sections, key=lambda header: header.startswith("use ")):
            kind, _, name = header.partition(" ")
            with _blame(f"[{header}]"):
                if kind == "equation":
                    result.entries[name] = {**shared, **sections[header]}
                    equation = _equation(name, result.entries[name], available)
                    available[name] = result.equations[name] = equation
                elif kind == "use":
                    _add_rules(result, species.rule_name(name), sections[header], available)
                else:
                    raise StandCarbonError(
                        tr(
                            "a section is [file], [publication], [equation ID], [set] or [use "
                            "SPECIES]"
                        )
                    )
        if not result.equations and not result.rules and not result.settings:
            raise StandCarbonError(tr("it has no [equation ID] and no [use SPECIES] section"))
    return result


@contextmanager
def _blame(place: str) -> Iterator[None]:
    try:
        yield
    except StandCarbonError as error:
        raise StandCarbonError(tr("{place}: {cause}", place=place, cause=error.args[0])) from None


def _sections(path: Path) -> dict[str, dict[str, str]]:
    parser = configparser.ConfigParser(
        delimiters=("=",), interpolation=None, default_section="", inline_comment_prefixes=("#",)
    )
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise StandCarbonError(
                tr("it is over {limit} MB, so not an equation file", limit=_MAX_BYTES // 10**6)
            )
        parser.read_string("\n".join(decode(path.read_bytes()).splitlines()), source=path.name)
    except OSError as error:
        raise StandCarbonError(tr("it cannot be read ({cause})", cause=error.strerror)) from None
    except configparser.MissingSectionHeaderError as error:
        raise StandCarbonError(
            tr("line {line}: it must start with [file]", line=error.lineno)
        ) from None
    except configparser.Error as error:
        raise StandCarbonError(" ".join(str(error).split())[:500]) from None
    sections: dict[str, dict[str, str]] = {}
    for header in parser.sections():
        kind, *name = header.split() or [""]
        tidy = " ".join([kind.lower(), *name])
        if tidy in sections:
            raise StandCarbonError(tr("[{section}] stands twice", section=tidy))
        sections[tidy] = {key: unquoted(value) for key, value in parser[header].items()}
    return sections


def _check_version(section: Mapping[str, str]) -> None:
    version = section.get("format_version")
    if version is None:
        raise StandCarbonError(
            tr(
                "it needs a [file] section with format_version = {supported}",
                supported=FORMAT_VERSION,
            )
        )
    if version != str(FORMAT_VERSION):
        raise StandCarbonError(
            tr(
                "its format_version is {version}, and this Stand Carbon reads {supported}. A newer "
                "file needs a newer plugin",
                version=version,
                supported=FORMAT_VERSION,
            )
        )


def _check_keys(section: Mapping[str, str], allowed: Collection[str]) -> None:
    for key in section:
        if key not in allowed:
            raise StandCarbonError(
                tr("'{key}' is not one of {allowed}", key=key, allowed=", ".join(allowed))
            )


def _check_word(key: str, word: str, allowed: Collection[str]) -> None:
    if word not in allowed:
        raise StandCarbonError(
            tr(
                "{key} is '{word}', but must be one of {allowed}",
                key=key,
                word=word,
                allowed=", ".join(allowed),
            )
        )


def _settings(section: dict[str, str]) -> dict[str, str]:
    with _blame("[set]"):
        _check_keys(section, ("name", *_SETTINGS))
        for key in section.keys() & _SETTINGS.keys():
            _check_word(key, section[key], _SETTINGS[key])
    return section


def _items(text: str, separators: str = ",\n") -> list[str]:
    return [item.strip() for item in re.split(f"[{separators}]", text) if item.strip()]


def _look_up(name: str, available: Mapping[str, Equation]) -> Equation:
    if name not in available:
        raise StandCarbonError(tr("there is no equation '{name}'", name=name))
    return available[name]


def _equation(name: str, entry: dict[str, str], available: Mapping[str, Equation]) -> Equation:
    _check_keys(entry, _EQUATION_KEYS)
    match = _ID.fullmatch(name)
    if not match:
        raise StandCarbonError(
            tr("an id is source.species.component.predictors, as in my.oak.agb.d_h")
        )
    if name in available:
        raise StandCarbonError(tr("the catalogue already has an equation of this id"))
    component = match[1]
    if component not in COMPONENTS:
        raise StandCarbonError(
            tr(
                "the component in the id is '{word}', but must be one of {allowed}",
                word=component,
                allowed=", ".join(COMPONENTS),
            )
        )
    facts = {key: " ".join(value.split()) for key, value in entry.items()}
    for key in ("species", "citation", "range"):
        if not facts.get(key):
            raise StandCarbonError(tr("'{key}' is missing", key=key))
    for key in facts.keys() & INCLUDES:
        facts[key] = facts[key].lower()
        _check_word(key, facts[key], _ANSWERS)
    if component in ("agb", "crown", "branches") and facts.get("leaves") not in ("yes", "no"):
        raise StandCarbonError(tr("it needs leaves = yes or leaves = no, so that they count once"))

    if not re.fullmatch(r"\d{1,2}(\.\d+)? ?%", facts.get("error", "0 %")):
        raise StandCarbonError(tr("the error must be a percentage, as in: error = 12 %"))

    function = _formula(entry, component, available)
    equation = Equation(
        id=name,
        species=tuple(species.rule_name(item) for item in _items(facts["species"])),
        component=component,
        formula=function,
        ranges=_ranges(facts["range"], component),
        facts=facts,
        condition=_condition(entry, function),
    )
    _try_out(equation)
    return equation


def _formula(
    entry: Mapping[str, str], component: str, available: Mapping[str, Equation]
) -> formula.Formula:
    if bool(entry.get("formula")) == bool(entry.get("sum_of")):
        raise StandCarbonError(tr("it needs either 'formula' or 'sum_of'"))
    allowed = COMPONENTS[component].predictors
    if entry.get("formula"):
        where = _items(entry.get("where", ""), "\n")
        return formula.parse(" ".join(entry["formula"].split()), where, allowed)
    parts = [_look_up(name, available) for name in _items(entry["sum_of"])]
    for part in parts:
        if COMPONENTS[part.component] != COMPONENTS[component]:
            raise StandCarbonError(
                tr("{equation} is not in {unit}", equation=part.id, unit=COMPONENTS[component].unit)
            )
    return formula.total([part.formula for part in parts], " + ".join(part.id for part in parts))


def _condition(entry: Mapping[str, str], function: formula.Formula) -> formula.Formula | None:
    if not entry.get("holds"):
        return None
    where = _items(entry.get("where", ""), "\n")
    return formula.parse(" ".join(entry["holds"].split()), where, {"D", *function.predictors})


def _ranges(text: str, component: str) -> dict[str, tuple[float, float]]:
    ranges = {}
    for item in [] if text == "any" else _items(text):
        match = _RANGE.fullmatch(item)
        if not match or float(match[2]) >= float(match[3]):
            raise StandCarbonError(
                tr("the range '{text}' must look like: D 7-52.5, H 5-35", text=text)
            )
        if match[1] not in (allowed := COMPONENTS[component].predictors):
            raise StandCarbonError(
                tr(
                    "a range is '{word}', but must be one of {allowed}",
                    word=match[1],
                    allowed=", ".join(allowed),
                )
            )
        ranges[match[1]] = (float(match[2]), float(match[3]))
    if component in MASSES and "D" not in ranges:
        raise StandCarbonError(tr("the range must give the diameters in cm, as in: D 7-52.5"))
    return ranges


def _try_out(equation: Equation) -> None:
    """Catch a slip that makes the equation useless, on a tree inside its range."""
    trial = {
        name: float(np.clip(value, *equation.range_of(name)))
        for name, value in _TRIAL_VALUES.items()
    }
    result = equation({name: np.array([value]) for name, value in trial.items()})[0]
    if not 0 < result < math.inf:
        at = ", ".join(f"{name} = {trial[name]:g}" for name in sorted(equation.predictors))
        if not at:
            raise StandCarbonError(tr("it gives {result:g} at any size", result=result))
        raise StandCarbonError(
            tr("it gives {result:g} at {predictors}", result=result, predictors=at)
        )
    if equation.component == "wood_density" and not DENSITIES[0] <= result <= DENSITIES[1]:
        raise StandCarbonError(
            tr("it gives {result:g}, but a density is in kg/m³, such as 420", result=result)
        )
    if equation.component in MASSES and not equation.predictors & TREE_PREDICTORS.keys():
        raise StandCarbonError(tr("the formula uses no predictor"))


def _add_rules(
    result: EquationFile, name: str, section: Mapping[str, str], available: Mapping[str, Equation]
) -> None:
    _check_keys(section, ROLES)
    for role, text in section.items():
        if (name, role) in result.rules:
            raise StandCarbonError(tr("{role} of {name} is set twice", role=role, name=name))
        steps = [tuple(_items(step, "~")) for step in _items(text)]
        for step in steps:
            equations = [_look_up(item, available) for item in step]
            for equation in equations:
                if equation.component not in ROLES[role]:
                    raise StandCarbonError(
                        tr("{equation} does not give {role}", equation=equation.id, role=role)
                    )
            for first, second in zip(equations, equations[1:]):
                (low, high), (next_low, next_high) = first.range_of("D"), second.range_of("D")
                if not low < next_low < high < next_high:
                    raise StandCarbonError(
                        tr(
                            "{first} must end inside the range of {second}",
                            first=first.id,
                            second=second.id,
                        )
                    )
        result.rules[name, role] = steps
