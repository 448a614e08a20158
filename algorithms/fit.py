"""The algorithm `fit`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.research import declarations
from .shared import parameters, sample_trees
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Kind, Parameter

if TYPE_CHECKING:
    from .shared.run import Run

PREDICTORS = "PREDICTORS"
FOR_SPECIES = "FOR_SPECIES"
OUTPUT_MODELS = "OUTPUT_MODELS"


def calculate(run: Run) -> None:
    from ..core.research import fit, pages
    from ..core.research.equation_writing import fitted_file

    layer, form = run.layer(INPUT), run.word(declarations.FORM)
    foliage = run.word(declarations.FOLIAGE) == "yes"
    masses = sample_trees.mass_fields(run, layer)
    components = fit.components_to_fit(list(masses), form, run.is_set(sample_trees.MASS), foliage)
    wanted = {part: name for part, name in masses.items() if part in (*components, "agb")}
    samples, _ = sample_trees.read(run, layer, wanted, run.text(FOR_SPECIES).strip())
    predictors, backward = (
        run.text(PREDICTORS).strip(),
        run.word(declarations.SELECTION) == "backward",
    )
    tried = fit.fit_samples(samples, components, form, predictors, run.log, backward)

    run.log.step(75)
    run.outputs.write_file(OUTPUT, fitted_file(tried, form, layer.name, foliage))
    terms = fit.terms_table(fit.best(tried))
    run.outputs.write_table(parameters.OUTPUT_SUMMARY, terms, declarations.TERMS)
    run.log.step(80)
    run.outputs.write_table(OUTPUT_MODELS, fit.models_table(tried), declarations.MODELS)
    sample_trees.write_page(run, lambda: pages.fit_page(tried, form, layer.name))


ALGORITHM = Algorithm(
    "fit",
    "Fit equations",
    (
        "Fits biomass equations to weighed trees, and writes a file for use on your own plans.",
        "Each species is fitted by itself. The output of 'Work up felled trees' goes in as it is.",
        "<b>log_linear</b> tries D with H/D, site index and age. <b>power</b> tries D with height, "
        "crown length, stem volume, age, stems and basal area. <b>additive</b> needs the parts of "
        "the tree, and makes them sum to the total.",
        "Look at the charts before you use the file as 'Your own equations'.",
    ),
    (
        *sample_trees.MASSES,
        *parameters.choices(declarations.FORM, declarations.SELECTION),
        Parameter(
            Kind.TEXT,
            PREDICTORS,
            "Predictors of one model",
            "Such as: D, H/D, SI, A for log_linear, or D, H, CL, V, A, N, BA for power. "
            "Left empty, "
            "every combination that the trees allow is tried.",
        ),
        Parameter(
            Kind.TEXT,
            FOR_SPECIES,
            "Pool all trees as",
            "A species, a genus, conifers or broadleaves. It serves instead of a species field.",
            advanced=True,
        ),
        *sample_trees.TREES,
        sample_trees.equation_file(
            OUTPUT, "Equation file", "The best models, with range and error."
        ),
        parameters.output(
            parameters.OUTPUT_SUMMARY, "Coefficients", "The terms of each best model, with t-tests."
        ),
        parameters.output(OUTPUT_MODELS, "Models", "Every model that was tried, with its rank."),
        sample_trees.PAGE,
    ),
    calculate,
    packages=("scipy", "matplotlib"),
)
