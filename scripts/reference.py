"""Write the reference and the list of equations from their declarations."""

from __future__ import annotations

from collections import Counter

from checkout import ROOT
from page_tables import table
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
)

from standcarbon.algorithms import GROUPS
from standcarbon.algorithms.shared.parameters import USUAL_NAME
from standcarbon.core.equations.equation_table import equation_table
from standcarbon.core.research import declarations
from standcarbon.core.terms import event_inputs, flags, inputs, later_fields, result_fields
from standcarbon.provider.provider import Provider

OUTPUTS = {
    "Stands": result_fields.STAND,
    "Cohorts (besides the stand fields)": [
        f for f in result_fields.COHORT if f not in result_fields.STAND
    ],
    "Plots (besides the stand fields)": result_fields.PLOT_FIGURES,
    "Stands of a Polish or a Czech plan": result_fields.LABELS,
    "Totals by unit of a Polish plan": result_fields.FOREST_TOTALS,
    "With `COMPONENTS=all`": (*result_fields.PARTS_PER_HECTARE, *result_fields.PARTS_OF_TREE),
    "With `YEARS`: stands and cohorts": result_fields.BALANCE,
    "With `YEARS`: the summary and totals by unit (besides the means)": [
        f for f in result_fields.BALANCE_TOTALS if f not in result_fields.BALANCE
    ],
    "Summary": result_fields.SUMMARY,
    "Totals by unit": (result_fields.ZONE, *result_fields.UNIT),
    "Change": result_fields.CHANGE,
    "An updated result (besides the stand fields)": later_fields.SINCE_PLAN,
    "Plan against plots": later_fields.CALIBRATION_SUMMARY,
    "A scenario": later_fields.SCENARIO,
    "A scenario: by unit (besides the differences)": [later_fields.MEASURE_AREA],
    "A scenario: by year (besides the differences)": [
        f for f in later_fields.SCENARIO_YEARS if f not in later_fields.DIFFERENCES
    ],
    "Trees": result_fields.TREE,
    "Trees, by one equation": result_fields.ONE_EQUATION,
    "Felled trees": declarations.FELLED,
    "Fit: coefficients": declarations.TERMS,
    "Fit: models": declarations.MODELS,
    "Validation": declarations.VALIDATION,
    "Comparison": declarations.COMPARISON,
    "Comparison: ANOVA": declarations.ANOVA,
    "Comparison: pairs": declarations.PAIRS,
}
SHEETS = {
    "Trees": declarations.TREE_SHEET,
    "Stem sections": declarations.SECTION_SHEET,
    "Sample branches": declarations.BRANCH_SHEET,
}


def _row(parameter: QgsProcessingParameterDefinition) -> tuple[str, str, str]:
    text = parameter.help().removesuffix(f" {USUAL_NAME}")
    if isinstance(parameter, QgsProcessingParameterEnum):
        text = f"{', '.join(f'`{word}`' for word in parameter.options())}. {text}"
    return f"`{parameter.name()}`", parameter.description(), text


def _shared(algorithms: list[QgsProcessingAlgorithm]) -> list[tuple[str, str, str]]:
    """Of each key, the row that most tools have, if that is more than one."""
    counts = Counter(_row(x) for tool in algorithms for x in tool.parameterDefinitions())
    by_key = {row[0]: row for row, count in reversed(counts.most_common()) if count > 1}
    return sorted(row for key, row in by_key.items() if key not in ("`INPUT`", "`OUTPUT`"))


def _algorithm(algorithm: QgsProcessingAlgorithm, shared: list[tuple[str, str, str]]) -> str:
    every = list(map(_row, algorithm.parameterDefinitions()))
    rows = [row for row in every if row not in shared]
    others = ", ".join(row[0] for row in every if row in shared)
    numbers = [o for o in algorithm.outputDefinitions() if o.type() == "outputNumber"]
    listed = ", ".join(f"`{output.name()}`" for output in numbers)
    return (
        f"### {algorithm.displayName()}: `standcarbon:{algorithm.name()}`\n\n"
        f"{algorithm.shortDescription()}\n\n{table(('parameter', 'label', 'meaning'), rows)}"
        + (f"\n[Shared parameters](#shared-parameters): {others}.\n" if others else "")
        + (f"\nNumber outputs: {listed}.\n" if listed else "")
    )


def reference(provider: Provider) -> str:
    ours = [algorithm for algorithm in provider.algorithms() if algorithm.groupId() in GROUPS]
    algorithms = sorted(ours, key=lambda algorithm: algorithm.displayName())
    shared = _shared(algorithms)
    items = {
        i.key: i
        for i in (
            *inputs.TREE_INPUTS,
            *inputs.COHORT_INPUTS,
            *inputs.GROWTH_INPUTS,
            inputs.ROTATION,
            *event_inputs.FIELDS,
            inputs.AREA,
            inputs.STAND_ID,
            inputs.PLOT_ID,
            inputs.TREE_AREA,
            inputs.TREES_PER_HA,
            inputs.PLOT_AREA_FIELD,
            inputs.COUNT,
        )
    }
    names = [
        (
            f"`{key}`",
            ", ".join(item.aliases.split()),
            "{:,} to {:,}".format(*item.limits) if item.limits else "",
        )
        for key, item in items.items()
    ]
    parts = [
        "# Reference\n\n`make reference` writes this page from the declarations in the code.\n",
        "## Flags\n\n`sc_flags` lists them, separated by `;`. A stand has those of its cohorts.\n",
        table(("flag", "meaning"), ((f"`{flag.name}`", flag.meaning) for flag in flags.FLAGS)),
        "## Result fields\n\nMasses are oven-dry.\n",
        *(
            f"### {title}\n\n"
            + table(("field", "meaning"), ((f"`{f.name}`", f.alias) for f in group))
            for title, group in OUTPUTS.items()
        ),
        "## Usual field names\n\nCase, accents, spaces and punctuation do not count, and the unit "
        "may follow the name.\n",
        table(("input", "names", "possible values"), names),
        "## Sheets of felled trees\n\nEach has `tree_id` too. The trees have a species, a diameter "
        "and a height, under their usual names.\n",
        *(
            f"### {title}\n\n"
            + table(("column", "holds"), ((f"`{k}`", v) for k, v in sheet.items()))
            for title, sheet in SHEETS.items()
        ),
        "## Algorithms\n\nOf a choice's words, the first is the default.\n",
        *(_algorithm(algorithm, shared) for algorithm in algorithms),
        "### Shared parameters\n",
        table(("parameter", "label", "meaning"), shared),
    ]
    return "\n".join(parts)


def equations() -> str:
    rows = equation_table().fillna("")
    parts = [
        "# Equations\n\n`make reference` writes this page from the catalogue. *List "
        "equations* gives "
        "the same with each\nformula, its unit, what it includes, and how it was verified. The "
        "last column names the sets that try an\nequation first for some species.\n"
    ]
    for source, own in rows.groupby(rows["id"].str.partition(".")[0], sort=True):
        citations = "\n\n".join(own["citation"].unique())
        cells = [(f"`{r.id}`", r.species, r.range, r.sets) for r in own.itertuples()]
        parts.append(
            f"## {source}\n\n{citations}\n\n" + table(("id", "for", "range", "first in"), cells)
        )
    return "\n".join(parts)


if __name__ == "__main__":
    standalone = Provider()
    standalone.refreshAlgorithms()
    for name, text in (("reference", reference(standalone)), ("equations", equations())):
        (ROOT / "docs" / f"{name}.md").write_text(text, encoding="utf-8")
