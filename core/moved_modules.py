"""Keeps the module paths of earlier releases importable. Our own code never uses them."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "algorithms.algorithm": ("provider.bridge.algorithm", "provider.bridge.finishing"),
    "algorithms.crs": ("provider.bridge.crs",),
    "algorithms.destinations": ("provider.bridge.destinations",),
    "algorithms.features": ("provider.bridge.features",),
    "algorithms.finishing": ("provider.bridge.finishing",),
    "algorithms.log": ("provider.bridge.log",),
    "algorithms.measuring": ("provider.bridge.measuring",),
    "algorithms.outputs": ("provider.bridge.outputs",),
    "algorithms.parameters": ("provider.bridge.parameters",),
    "algorithms.reading": ("provider.bridge.reading",),
    "algorithms.requirements": ("provider.bridge.requirements",),
    "algorithms.run": ("provider.bridge.run",),
    "algorithms.saved_files": ("provider.bridge.saved_files",),
    "algorithms.sinks": ("provider.bridge.sinks",),
    "algorithms.space": ("provider.bridge.space",),
    "algorithms.table_source": ("provider.bridge.table_source",),
    "core.areas": ("core.plans.areas",),
    "core.bdl": ("core.plans.bdl",),
    "core.bdl_download": ("core.plans.bdl_download",),
    "core.biomass": ("core.mass.carbon", "core.mass.aboveground"),
    "core.catalogue": ("core.equations.catalogue",),
    "core.chain": ("core.equations.chain",),
    "core.change": ("core.answers.change",),
    "core.cohort_biomass": ("core.estimates.weighing",),
    "core.cohort_rows": ("core.plans.cohort_rows",),
    "core.cohorts": ("core.plans.cohort_table",),
    "core.columns": ("core.files.field_names",),
    "core.density": ("core.mass.stems", "core.mass.stem_volume", "core.terms.methods"),
    "core.equation": ("core.equations.equation",),
    "core.equation_file": ("core.equations.equation_file",),
    "core.equation_set": ("core.equations.equation_set", "core.equations.trees"),
    "core.equation_table": ("core.equations.equation_table",),
    "core.estimates.provenance": ("core.stored.ledgers",),
    "core.example": ("core.plans.example",),
    "core.fields": ("core.terms.result_fields",),
    "core.flags": ("core.terms.flags",),
    "core.formula": ("core.equations.formula",),
    "core.frontend": ("algorithms.shared",),
    "core.frontend.destinations": ("algorithms.shared.destinations",),
    "core.frontend.layer": ("core.files.layer",),
    "core.frontend.log": ("algorithms.shared.log",),
    "core.frontend.outputs": ("algorithms.shared.outputs",),
    "core.frontend.run": ("algorithms.shared.run",),
    "core.frontend.space": ("core.files.space",),
    "core.heights": ("core.mass.height_curves",),
    "core.inputs": ("core.terms.inputs",),
    "core.islh": ("core.plans.islh",),
    "core.islh_file": ("core.plans.islh_file",),
    "core.jobs": ("algorithms",),
    "core.jobs.bdl": ("algorithms.bdl",),
    "core.jobs.change": ("algorithms.change",),
    "core.jobs.compare": ("algorithms.compare",),
    "core.jobs.equations": ("algorithms.equations",),
    "core.jobs.example": ("algorithms.example",),
    "core.jobs.felled": ("algorithms.felled",),
    "core.jobs.fit": ("algorithms.fit",),
    "core.jobs.islh": ("algorithms.islh",),
    "core.jobs.job": ("algorithms.shared.algorithm", "algorithms.shared.parameters"),
    "core.jobs.parameters": ("algorithms.shared.parameters",),
    "core.jobs.plots": ("algorithms.plots",),
    "core.jobs.report": ("algorithms.report", "algorithms.shared.handing_in"),
    "core.jobs.sampling": ("algorithms.shared.plot_sample",),
    "core.jobs.stands": ("algorithms.stands",),
    "core.jobs.summarize": ("algorithms.summarize",),
    "core.jobs.trees": ("algorithms.trees",),
    "core.jobs.validate": ("algorithms.validate",),
    "core.jobs.weighed": ("algorithms.shared.sample_trees",),
    "core.layout": ("core.plans.layout",),
    "core.ledger": ("core.terms.ledger",),
    "core.map_classes": ("core.terms.map_classes",),
    "core.map_crs": ("core.terms.map_crs",),
    "core.one_tree": ("core.estimates.tree_expression",),
    "core.options": ("core.terms.options",),
    "core.output_names": ("core.terms.output_names",),
    "core.overlay": ("core.answers.overlay",),
    "core.parsing": ("core.files.parsing",),
    "core.plan": ("core.plans.plan",),
    "core.plot_design": ("core.estimates.plot_design",),
    "core.plots": ("core.estimates.plots", "core.estimates.plot_fields"),
    "core.provenance": ("core.stored.ledgers",),
    "core.repeats": ("core.plans.repeats",),
    "core.results": ("core.answers.result_layer", "core.stored.rows"),
    "core.sampling": ("core.answers.sampling",),
    "core.shares": ("core.plans.shares",),
    "core.sizes": ("core.mass.sizes",),
    "core.species": ("core.equations.species",),
    "core.species_column": ("core.plans.species_column",),
    "core.stand_amounts": ("core.plans.stand_amounts",),
    "core.stands": ("core.estimates.stands",),
    "core.summarize": ("core.answers.unit_totals",),
    "core.summary": (
        "core.estimates.summary_table",
        "core.estimates.answer_log",
    ),
    "core.terms.cohort_list": ("core.stored.cohort_list",),
    "core.terms.notes": ("core.stored.notes",),
    "core.tier1": ("core.mass.tier1", "core.mass.carbon", "core.mass.stem_volume"),
    "core.totals": ("core.estimates.stand_sums",),
    "core.tree_mass": ("core.mass.tree_mass",),
    "core.trees": ("core.estimates.trees",),
    "core.uncertainty": ("core.mass.uncertainty", "core.answers.error_sums"),
    "core.unit_checks": ("core.plans.unit_checks",),
    "core.units": ("core.plans.units",),
    "core.values": ("core.plans.number_column",),
    "geo.staging": ("core.files.staging",),
    "provider.styles": ("provider.display.styles",),
}
"""Each old module, and those that now hold its names."""

RENAMED = {
    "Job": "Algorithm", "JOB": "ALGORITHM", "JOBS": "ALGORITHMS", "Density": "Stems",
    "Algorithm": "ProcessingAlgorithm",
}  # fmt: skip

_PREFIX = __name__.removesuffix("core.moved_modules")


class _OldModule(ModuleType):
    """Looks each name up in the new modules."""

    def __getattr__(self, name: str) -> object:
        if name == "__all__":
            return [own for own in dir(self) if not own.startswith("_")]
        is_module = f"{self.__name__}.{name}".removeprefix(_PREFIX) in MOVED
        if is_module:
            return importlib.import_module(f"{self.__name__}.{name}")
        if not name.startswith("__"):
            for home in self._homes():
                for spelling in (RENAMED.get(name, name), name):
                    if hasattr(home, spelling):
                        return getattr(home, spelling)
        raise AttributeError(f"module '{self.__name__}' has no attribute '{name}'")

    def __dir__(self) -> list[str]:
        names = {name for home in self._homes() for name in vars(home) if name[:2] != "__"}
        return sorted(names | {old for old, new in RENAMED.items() if new in names})

    def _homes(self) -> list[ModuleType]:
        paths = MOVED[self.__name__.removeprefix(_PREFIX)]
        return [importlib.import_module(_PREFIX + path) for path in paths]


class _Importer:
    """A finder and a loader for `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or old not in MOVED:
            return None
        is_package = any(other.startswith(f"{old}.") for other in MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """It has nothing of its own."""


def install() -> None:
    """First in line, or an old folder that holds only caches would pass for the package."""
    uninstall()
    sys.meta_path.insert(0, _Importer())


def uninstall() -> None:
    """By module name, since a reloaded plugin has a new class."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__module__ != __name__]
