"""What is handed in: totals by the plan's own units, and the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from ...core.errors import StandCarbonError
from ...core.language import mark, tr, translations
from ...core.terms import event_inputs, inputs, options, result_fields
from . import growth, parameters, plot_sample
from .parameters import Kind, Parameter
from .wording import with_labels

if TYPE_CHECKING:
    from ...core.answers.result_layer import Results
    from ...core.answers.sampling import Design
    from ...core.estimates.stands import StandResult
    from ...core.files.layer import Layer
    from ...core.plans.plan import Plan
    from ...core.plans.unit_names import Heading
    from ...core.report.markup import Html
    from .run import Run

DEFAULT_TITLE = mark("Carbon in living trees")
TITLE = Parameter(Kind.TEXT, "TITLE", "Title", "The heading of the report.", DEFAULT_TITLE)
AUTHOR = Parameter(Kind.TEXT, "AUTHOR", "Author", "Your name, for the place to sign.")
OUTPUT_UNITS = parameters.output(
    "OUTPUT_UNITS", "Carbon by unit", "Totals for each forest range or division of the plan."
)
OUTPUT_REPORT = parameters.page("OUTPUT_REPORT", "Report")
FOR_PLANS = (AUTHOR, OUTPUT_UNITS, OUTPUT_REPORT)


def title(run: Run) -> str:
    typed = run.text(TITLE.key).strip()
    return tr(DEFAULT_TITLE) if typed in ("", *translations(DEFAULT_TITLE)) else typed


def head(plan: Plan, source: str, heading: Heading) -> None:
    """Gives the plan its file's name, its district and its date."""
    from ...core.stored import notes

    plan.about = {notes.SOURCE: source, notes.DISTRICT: heading.district, notes.DATE: heading.date}
    plan.year = heading.year


def read_noted_rows(run: Run, layer: Layer, also: list[str]) -> Results:
    """A filter on the result itself joins those of the run that made it."""
    from ...core.stored import notes

    results = plot_sample.read_rows(run, layer, also)
    for key in (notes.FILTER, notes.SELECTION):
        if own := run.about(parameters.INPUT)[key]:
            results.notes.about.setdefault(key, []).append(own)
    return results


def read_results(run: Run, layer: Layer, also: list[str]) -> tuple[Results, Design | None]:
    results = read_noted_rows(run, layer, [*also, *plot_sample.design_fields(run, layer)])
    return results, plot_sample.design_of(run, layer, results)


def in_words(warnings: Sequence[str]) -> list[str]:
    """Whoever signs knows the labels of the dialogs, and not the keys of scripts."""
    choices = [x for x in vars(options).values() if isinstance(x, options.Choice)]
    declared = (*vars(event_inputs).values(), *vars(inputs).values())
    fields = [x for x in declared if isinstance(x, inputs.Input)]
    known = [
        *parameters.choices(*choices),
        *(Parameter(Kind.FIELD, item.key, item.title, item.help) for item in fields),
        *(x for x in vars(parameters).values() if isinstance(x, Parameter)),
        *plot_sample.PARAMETERS,
        parameters.tree_filter(parameters.INPUT),
        *(x for x in vars(growth).values() if isinstance(x, Parameter)),
    ]
    return [with_labels(text, known) for text in warnings]


def own_units(results: Results) -> list[str]:
    """The field of the plan's own units, if the result has it."""
    return [name for name in results.table if name.lower() == result_fields.UNIT_NAME.name]


def write_plan(
    run: Run, layer: Layer, result: StandResult, section: Callable[[], Iterable[Html]] = tuple
) -> None:
    """The stands, and whatever else is asked for. `section` follows the report's first page."""
    from ...core.answers import unit_totals
    from ...core.answers.result_layer import Results
    from ...core.equations.catalogue import load_catalogue
    from ...core.feedback import Feedback

    asked = {OUTPUT_UNITS.key, OUTPUT_REPORT.key} & run.outputs.destinations.keys()
    run.outputs.write_stands(layer, result, keep=bool(asked))
    if not asked:
        return
    run.log.step(100)
    results = Results(result.stands, result.stands[result_fields.POLYGON_AREA.name].to_numpy())
    names = own_units(results)
    pieces, keys = unit_totals.by_fields(results.table, names)
    totals = keys.join(unit_totals.summarize(results, pieces, None, Feedback()))
    name_field = [result_fields.UNIT_NAME] if names else []
    run.outputs.write_table(
        OUTPUT_UNITS.key, totals, [*name_field, *unit_totals.fields_of(results)]
    )
    if OUTPUT_REPORT.key not in asked or not results.has_result.any():
        return
    try:
        from ...core.report.report import Report
        from ...core.report.units import Units
    except ImportError as error:
        text = tr(
            "The report needs Matplotlib ({error}). Install it, or skip OUTPUT_REPORT.", error=error
        )
        raise StandCarbonError(text) from None
    catalogue = load_catalogue(run.text(parameters.EQUATIONS_FILE.key))
    shapes, units = run.space.map_shapes(layer, run.log), Units(totals, names) if names else None
    results.notes.warnings = in_words(results.notes.warnings)
    report = Report(
        title(run), layer.name, results, None, catalogue, shapes, units, run.text(AUTHOR.key)
    )
    run.outputs.write_text(OUTPUT_REPORT.key, report.html(section()))
