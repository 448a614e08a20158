"""Which equations apply to which tree, and in what order."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..language import tr
from ..terms import flags, words
from ..terms.options import Options
from . import chain
from .catalogue import Catalogue, load_catalogue
from .chain import Link
from .equation import Equation
from .equation_file import GROWTH_ROLES, ROLES, EquationFile, Step
from .species import Taxon
from .trees import Estimate, Trees

SEPARATOR = " + "
_FADE = 1 / 3
"""An assumption: how far past its range an equation still counts, as a part of that range."""
_MAX_LINKS = 62  # each is one bit of an int64


class EquationSet:
    """A named set, with the sets that it builds on and the user's own file on top."""

    def __init__(self, catalogue: Catalogue, name: str, roots: str = "auto") -> None:
        self.catalogue = catalogue.equations
        files = [catalogue.own] if catalogue.own else []
        base: str | None = files[0].settings.get("based_on", name) if files else name
        self.name = base or name
        while base:
            files.append(catalogue.sets[base])
            base = files[-1].settings.get("based_on")
        self._layers = [file.rules or self._implied_rules(file) for file in files]
        settings = {key: value for file in reversed(files) for key, value in file.settings.items()}
        self.uses_bcef = settings.get("aboveground") == "bcef"
        self.roots = settings.get("roots", "equations") if roots == "auto" else roots
        self._own_rules = self._layers[0] if catalogue.own else {}
        self._links: dict[tuple[Taxon, str], tuple[Link, ...]] = {}
        self._labels = {"": 0}

    @staticmethod
    def _implied_rules(file: EquationFile) -> dict[tuple[str, str], list[Step]]:
        """A file with no [use] section puts each equation first for its own species."""
        rules: dict[tuple[str, str], list[Step]] = {}
        for equation in file.equations.values():
            for role in (role for role, serving in ROLES.items() if equation.component in serving):
                for name in equation.species:
                    rules.setdefault((name, role), []).append((equation.id,))
        return rules

    def links(self, taxon: Taxon, role: str) -> tuple[Link, ...]:
        if (taxon, role) not in self._links:
            fades: dict[str, bool] = {}
            for rules in self._layers:
                for step in (s for name in taxon.lineage for s in rules.get((name, role), ())):
                    for equation_id in step:
                        fades.setdefault(equation_id, equation_id != step[-1])
            if len(fades) > _MAX_LINKS:
                raise StandCarbonError(
                    tr(
                        "{species} has over {limit} equations for {role}.",
                        species=taxon.name,
                        limit=_MAX_LINKS,
                        role=role,
                    )
                )
            self._links[taxon, role] = tuple(
                Link(self.catalogue[equation_id], 1 << index, fade)
                for index, (equation_id, fade) in enumerate(fades.items())
            )
        return self._links[taxon, role]

    @property
    def labels(self) -> list[str]:
        """Each combination of equation ids that has given a value so far."""
        return list(self._labels)

    def label(self, ids: Iterable[str]) -> int:
        distinct = dict.fromkeys(name for text in ids for name in text.split(SEPARATOR))
        return self._labels.setdefault(SEPARATOR.join(distinct), len(self._labels))

    def joined_labels(self, first: Ints, second: Ints) -> Ints:
        """Row by row, the label that names the equations of both. 0 names none."""
        result, labels = np.where(first > 0, first, second), self.labels
        both = (first > 0) & (second > 0)
        pairs, index = np.unique(first[both] * len(labels) + second[both], return_inverse=True)
        joined = [self.label(labels[n] for n in divmod(pair, len(labels))) for pair in pairs]
        result[both] = np.array(joined, dtype=np.int64)[index]
        return result

    def first(self, taxon: Taxon, role: str) -> Equation:
        return self.links(taxon, role)[0].equation

    def has_own(self, taxon: Taxon, role: str) -> bool:
        """Whether the user's file chooses the equation."""
        return any((name, role) in self._own_rules for name in taxon.lineage)

    def treatment(self, taxon: Taxon) -> Hashable:
        """Equal for two taxa exactly when they get the same stock and flags."""
        chains = tuple(self.links(taxon, role) for role in ROLES if role not in GROWTH_ROLES)
        return chains, taxon.conifer, self.first(taxon, "agb").made_for(taxon)

    def simple(self, role: str, trees: Trees) -> Floats:
        """Each species' first equation, whatever the size."""
        result = np.full(len(trees), np.nan)
        served: dict[Equation, list[Ints]] = {}
        for taxon, rows in trees.by_taxon():
            served.setdefault(self.first(taxon, role), []).append(rows)
        for equation, groups in served.items():
            rows = np.concatenate(groups)
            needed = {name: trees.values[name] for name in equation.predictors or ("D",)}
            result[rows] = equation(chain.take(needed, rows))
        return result

    def grown_to(self, trees: Trees, dbh_cm: float) -> Trees:
        """The same trees, with the thinner ones moved along their height curve to that diameter."""
        thin = np.flatnonzero(trees.values["D"] < dbh_cm)
        if not len(thin):
            return trees
        dbh, height = trees.values["D"].copy(), trees.values["H"].copy()
        for taxon, rows in trees[thin].by_taxon():
            values = chain.take(trees.values, thin[rows])
            height[thin[rows]] = chain.resized(values, dbh_cm, self.first(taxon, "height"))["H"]
        dbh[thin] = dbh_cm
        return trees.with_values(D=dbh, H=height)

    def estimate(self, role: str, trees: Trees) -> Estimate:
        """Follow the chain of the equations that each tree's inputs allow.

        Past its range of age, site index and the like, an equation keeps its value at the limit,
        and fades into the next within a third of that range.
        """
        result = self._follow(role, trees)
        for taxon, rows in self._served_alike(role, trees):
            for equation, near, weight in _just_outside(self.links(taxon, role), trees, rows):
                limits = {
                    name: np.clip(trees.values[name][near], *equation.range_of(name))
                    for name in _extras(equation)
                }
                at_limit = self._follow(role, trees[near].with_values(**limits))
                for name in chain.BLENDED:
                    own = getattr(result, name)
                    own[near] += weight * (getattr(at_limit, name) - own[near])
                result.flags[near] |= flags.EXTRAPOLATED
                result.equations[near] = self.joined_labels(
                    result.equations[near], at_limit.equations
                )
        return result

    def _served_alike(self, role: str, trees: Trees) -> list[tuple[Taxon, Ints]]:
        """The rows of all taxa that have the same equations, under the first of those taxa."""
        groups: dict[Hashable, tuple[Taxon, list[Ints]]] = {}
        for taxon, rows in trees.by_taxon():
            links = self.links(taxon, role)
            made_for = tuple(link.equation.made_for(taxon) for link in links)
            key = links, made_for, self.first(taxon, "height")
            groups.setdefault(key, (taxon, []))[1].append(rows)
        return [(taxon, np.concatenate(rows)) for taxon, rows in groups.values()]

    def _follow(self, role: str, trees: Trees) -> Estimate:
        result = Estimate.blank(len(trees))
        for taxon, rows in self._served_alike(role, trees):
            links, height = self.links(taxon, role), self.first(taxon, "height")
            for chosen, alike, curve in _curves(links, height, trees, rows):
                result.value[alike] = curve.value
                for name in ("flags", *chain.BLENDED[1:]):
                    getattr(result, name)[alike] = getattr(curve, name)
                if role == "agb" and not chosen[0].equation.made_for(taxon):
                    result.flags[alike] |= flags.STAND_IN
                for used, some in _split(curve.used, alike):
                    ids = (link.equation.id for link in chosen if link.bit & used)
                    result.equations[some] = self.label(ids)
        return result


def _curves(
    links: tuple[Link, ...], height: Equation, trees: Trees, rows: Ints
) -> Iterator[tuple[list[Link], Ints, chain.Curve]]:
    """For each group of those rows that allows the same links."""
    for pattern, alike in _split(_allowed(links, trees, rows), rows):
        if chosen := [link for link in links if link.bit & pattern]:
            needed = {"D", "H"}.union(*(link.equation.predictors for link in chosen))
            values = {name: trees.values[name][alike] for name in needed}
            yield chosen, alike, chain.follow(chosen, values, height)


def _split(keys: Ints, rows: Ints) -> list[tuple[int, Ints]]:
    """The rows of each distinct key. There are few."""
    found: list[tuple[int, Ints]] = []
    while len(rows):
        same = keys == keys[0]
        if same.all():
            return [*found, (int(keys[0]), rows)]
        found.append((int(keys[0]), rows[same]))
        keys, rows = keys[~same], rows[~same]
    return found


def _extras(equation: Equation) -> list[str]:
    return sorted(equation.predictors - {"D", "H"})


def _just_outside(
    links: tuple[Link, ...], trees: Trees, rows: Ints
) -> Iterator[tuple[Equation, Ints, Floats]]:
    """The trees that lie near an equation's range and in no other's, and its weight for them."""
    open_rows = np.ones(len(rows), dtype=bool)
    weights = []
    for equation in (link.equation for link in links):
        if (extras := _extras(equation)) and all(name in trees.values for name in extras):
            weight = np.ones(len(rows))
            for name in extras:
                value, (low, high) = trees.values[name][rows], equation.range_of(name)
                reach = _FADE * (high - low if high < np.inf else low) or np.inf
                beyond = (
                    np.abs(np.clip(value, low, high) - np.where(value > 0, value, np.nan)) / reach
                )
                weight *= np.where(beyond < 1, 1 - beyond, 0)
            open_rows &= weight < 1
            weights.append((equation, weight))
    for equation, weight in reversed(weights):
        if (near := open_rows & (weight > 0)).any():
            yield equation, rows[near], weight[near]


def _allowed(links: tuple[Link, ...], trees: Trees, rows: Ints) -> Ints:
    """The bits of the links that each of those trees can use."""
    allowed, always = np.zeros(len(rows), dtype=np.int64), 0
    for index, link in enumerate(links):
        equation = link.equation
        extras = _extras(equation)
        if any(name not in trees.values for name in extras):
            continue
        values = {name: trees.values[name][rows] for name in extras}
        conditions = [column > 0 for column in values.values()]
        if extras:
            conditions.append(~chain.outside_range(equation, values, extras))
        if equation.condition:
            needed = {name: trees.values[name][rows] for name in ("D", *equation.predictors)}
            conditions.append(equation.holds(needed))
        # The authors' own model without height beats theirs with a guessed height.
        if "H" in equation.predictors and any(
            later.equation.predictors == {"D"}
            and later.equation.publication == equation.publication
            and later.equation.species == equation.species
            for later in links[index + 1 :]
        ):
            conditions.append(~trees.height_estimated[rows])
        if conditions:
            allowed |= np.logical_and.reduce(conditions) * np.int64(link.bit)
        else:
            always |= link.bit
    return allowed | always


def load_equation_set(options: Options, feedback: Feedback) -> EquationSet:
    catalogue = load_catalogue(options.equations_file)
    equations = EquationSet(catalogue, options.equation_set, options.roots)
    name, roots = words.shown("EQUATION_SET", equations.name), words.shown("ROOTS", equations.roots)
    if catalogue.own:
        feedback.info(
            tr(
                "Equation set: {name}, under the equations of {file}. Roots: {roots}.",
                name=name,
                file=catalogue.own.path.name,
                roots=roots,
            )
        )
    else:
        feedback.info(tr("Equation set: {name}. Roots: {roots}.", name=name, roots=roots))
    if equations.name != options.equation_set:
        feedback.warning(
            tr("EQUATION_SET is not used: the file builds on {name}.", name=equations.name)
        )
    return equations


_MOST_NAMED = 4


def report_equations(used: Sequence[str], options: Options, feedback: Feedback) -> None:
    """Name the equations if they are few, and warn of a user's that had no part in them."""
    ids = sorted({name for names in set(used) for name in names.split(SEPARATOR) if name})
    if 0 < len(ids) <= _MOST_NAMED:
        feedback.info(tr("Equations used: {ids}.", ids=", ".join(ids)))
    own = load_catalogue(options.equations_file).own
    if own and len(used):
        totals = [e for e in own.equations.values() if e.component in ("agb", "roots")]
        # One that only stands behind another of the user's is not missed.
        served = {(e.species, e.component) for e in totals if e.id in ids}
        if unused := [e.id for e in totals if (e.species, e.component) not in served]:
            feedback.warning(
                tr(
                    "No row used {ids} from {file}. Check its species, that the rows have its "
                    "predictors within its range, and EQUATION_SET and ROOTS.",
                    ids=", ".join(unused),
                    file=own.path.name,
                )
            )
