"""What is handed in: totals by the plan's own units, the report and the workbook."""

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
    from ...core.report.report import Report
    from ...core.report.units import Units
    from .run import Run

DEFAULT_TITLE = mark("Carbon in living trees")
TITLE = Parameter(Kind.TEXT, "TITLE", "Title", "The heading of the report.", DEFAULT_TITLE)
AUTHOR = Parameter(Kind.TEXT, "AUTHOR", "Author", "Your name, for the place to sign.")
OUTPUT_UNITS = parameters.output(
    "OUTPUT_UNITS", "Carbon by unit", "Totals for each forest range or division of the plan."
)
OUTPUT_REPORT = parameters.page("OUTPUT_REPORT", "Report")
OUTPUT_WORKBOOK = Parameter(
    Kind.OUTPUT_FILE,
    parameters.OUTPUT_WORKBOOK,
    "Workbook",
    "An Excel file to hand in, with the totals, the IPCC's pools and the stands to check.",
    file_filter="Excel files (*.xlsx)",
    by_default=False,
)
DEAD_WOOD = parameters.number(
    "DEAD_WOOD",
    "Dead wood (m³/ha)",
    "The forest's own, standing and lying, for the IPCC's pools. Empty takes the national mean.",
    advanced=True,
)
FOR_PLANS = (AUTHOR, DEAD_WOOD, OUTPUT_UNITS, OUTPUT_REPORT, OUTPUT_WORKBOOK)
_MOST_DEAD_WOOD_M3_HA = 600
"""The richest of 86 beech reserves held 550 (Christensen et al. 2005)."""


def title(run: Run, usual: str = "") -> str:
    """The user's own, or else the `usual` one."""
    typed = run.text(TITLE.key).strip()
    return usual or tr(DEFAULT_TITLE) if typed in ("", *translations(DEFAULT_TITLE)) else typed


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


def address_field(layer: Layer) -> list[str]:
    from ...core.files import field_names

    return list(filter(None, [field_names.address_field(layer.names)]))


def write_plan(
    run: Run,
    layer: Layer,
    result: StandResult,
    section: Callable[[], Iterable[Html]] = tuple,
    unit_names: Sequence[str] = (),
) -> None:
    """The stands, and whatever else is asked for. `section` follows the report's first page.

    `unit_names` are fields of the `layer` that take the place of the plan's own units.
    """
    from ...core.answers import unit_totals
    from ...core.answers.result_layer import Results
    from ...core.feedback import Feedback

    documents = {OUTPUT_REPORT.key, OUTPUT_WORKBOOK.key} & run.outputs.destinations.keys()
    keep = bool(documents) or OUTPUT_UNITS.key in run.outputs.destinations
    run.outputs.write_stands(layer, result, keep)
    if not keep:
        return
    run.log.step(100)
    stands = result.stands
    address = address_field(layer) if result_fields.ADDRESS.name not in stands else []
    if lacking := [name for name in dict.fromkeys([*address, *unit_names]) if name not in stands]:
        stands = stands.join(layer.read(lacking, Feedback()).table)
    results = Results(stands, stands[result_fields.POLYGON_AREA.name].to_numpy())
    names = list(unit_names) or own_units(results)
    pieces, keys = unit_totals.by_fields(results.table, names)
    totals = keys.join(unit_totals.summarize(results, pieces, None, Feedback()))
    name_field = [result_fields.UNIT_NAME] if names else []
    labelled = totals.assign(**{x.name: unit_totals.labels(keys) for x in name_field})
    run.outputs.write_table(
        OUTPUT_UNITS.key, labelled, [*name_field, *unit_totals.fields_of(results)]
    )
    if not documents or not results.has_result.any():
        return
    try:
        from ...core.report.units import Units
    except ImportError as error:
        text = tr(
            "The report needs Matplotlib ({error}). Install it, or skip OUTPUT_REPORT.", error=error
        )
        raise StandCarbonError(text) from None
    units = Units(totals, names, pieces.group) if names else None
    report = report_on(run, layer, results, None, units, [])
    if OUTPUT_REPORT.key in documents:
        page = report.html(run.space.map_shapes(layer, run.log), section())
        run.outputs.write_file(OUTPUT_REPORT.key, page)
    write_workbook(run, report)


def report_on(
    run: Run,
    layer: Layer,
    results: Results,
    design: Design | None,
    units: Units | None,
    remarks: Sequence[str],
) -> Report:
    from ...core.equations.catalogue import load_catalogue
    from ...core.report.report import Report
    from ...core.report.subject import Subject

    dead_wood = run.number(DEAD_WOOD.key)
    if dead_wood is not None and dead_wood > _MOST_DEAD_WOOD_M3_HA:
        raise StandCarbonError(
            tr(
                "DEAD_WOOD is {volume:,.0f}, which is more than any forest holds. Give it in m³ "
                "per hectare.",
                volume=dead_wood,
            )
        )
    chosen = run.word(options.COUNTRY) if options.COUNTRY.key in run.parameters else "auto"
    country = options.COUNTRY_CODES.get(chosen, "")
    subject = Subject(results, design, remarks, in_words, dead_wood, country)
    catalogue = load_catalogue(run.text(parameters.EQUATIONS_FILE.key))
    return Report(title(run), layer.name, subject, catalogue, units, run.text(AUTHOR.key))


def write_workbook(run: Run, report: Report) -> None:
    from ...core.workbook.workbook import workbook

    if OUTPUT_WORKBOOK.key in run.outputs.destinations:
        run.outputs.write_file(OUTPUT_WORKBOOK.key, workbook(report))
