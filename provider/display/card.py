"""Why this number? A stand's card, as an expression of QGIS, so that it needs no plugin."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping

from qgis import core
from qgis.core import QgsExpression, QgsVectorLayer

from ...core.language import current, mark, tr
from ...core.terms import flags, map_classes, quantities, result_fields
from ...core.terms.quantities import CARBON, Quantity

_WAYS = {
    "wood": mark("growing stock × wood density"),
    "volume": mark("growing stock ÷ mean stem × its mass"),
    "stems": mark("stems × mass of the mean tree"),
    "basal_area": mark("stems from basal area × mass of the mean tree"),
    "stocking": mark("stems from stocking × mass of the mean tree"),
    "bcef": mark("growing stock × IPCC factor"),
    "": mark("no result"),
}
_REMARKS = {
    "storey": mark("storey {value}"),
    "felling": mark("planned final felling: {value}"),
    "thinning": mark("planned thinning: {value}"),
    "harvest": mark("planned harvest: {value}"),
    "stand_harvest": mark("planned harvest of the stand: {value}"),
}
_EQUAL_AREA = "EPSG:3035"
_OTHER_POLYGON, _OTHER_CARBON_T_HA = 0.05, 0.5
_text = QgsExpression.quotedString


def card_expression(layer: QgsVectorLayer) -> str:
    """It gives HTML. Whatever comes from a field is escaped."""
    names = layer.fields().names()
    parts = [*_name(names), _headline(), *_changes(names)]
    if result_fields.COHORTS.name in names:
        parts.append(_cohorts())
    elif result_fields.BY_SPECIES.name in names:
        parts.append(_species())
    shown = quantities.with_heading(quantities.DECLARED)
    further = [_quantity(x, names) for x in shown if x is not CARBON and x.per_ha in names]
    if further:
        parts += ["'<p>'", *further, "'</p>'"]
    return f"concat({', '.join([*parts, _flags()])})"


def card_element(expression: str, parent: object) -> object:
    """For the form. Before QGIS 3.30 only a web view can show text that is worked out."""
    if hasattr(core, "QgsAttributeEditorTextElement"):
        element = core.QgsAttributeEditorTextElement("Stand Carbon", parent)
        element.setText(f"[% {expression} %]")
    else:
        element = core.QgsAttributeEditorHtmlElement("Stand Carbon", parent)
        script = f"document.write(expression.evaluate({json.dumps(expression)}))"
        element.setHtmlCode(f'<body style="font: 10pt sans-serif"><script>{script}</script></body>')
    element.setShowLabel(False)
    return element


def _name(fields: list[str]) -> list[str]:
    from ...core.files.field_names import address_field

    if not (name := address_field(fields)):
        return []
    return [f"'<p>' || {_safe(f'to_string({QgsExpression.quotedColumnRef(name)})')} || '</p>'"]


def _headline() -> str:
    whole = tr(
        "In all {carbon} t C on {area} ha.",
        carbon=_slot(CARBON.name, 0),
        area=_slot(result_fields.AREA.name, 2),
    )
    interval = _escaped(_interval(CARBON, 0))
    known = _filled(f"<h3>{_slot(CARBON.per_ha, 0)} t C/ha</h3><p>{interval}. ")
    total = f"if({CARBON.name} IS NULL, '', {_filled(_escaped(whole))})"
    none = _text(f"<h3>{tr(map_classes.NO_RESULT)}</h3>")
    return f"if({CARBON.per_ha} IS NULL, {none}, concat({known}, {total}, '</p>'))"


def _interval(quantity: Quantity, digits: int) -> str:
    low, high = (_slot(name, digits) for name in quantity.limits("_ha"))
    return tr("95 %: {low} to {high}", low=low, high=high)


def _quantity(quantity: Quantity, fields: list[str]) -> str:
    field = quantity.per_ha_field
    line = f"{tr(field.label)}: {_slot(field.name, 1)} {tr(field.unit)}"
    if quantity.prefix and set(quantity.limits("_ha")) <= set(fields):
        line += f" ({_interval(quantity, 1)})"
    return f"if({field.name} IS NULL, '', {_filled(f'{_escaped(line)}<br>')})"


def _changes(fields: list[str]) -> list[str]:
    """A line if the polygon or the carbon is clearly not that of the calculation."""
    before, record = result_fields.POLYGON_AREA.name, result_fields.AS_CALCULATED.name
    if before not in fields or record not in fields:
        return []
    now = f"area(transform($geometry, @layer_crs, '{_EQUAL_AREA}')) / 10000"
    redrawn = tr(
        "These figures are for a polygon of {before} ha, and this one has {now} ha.",
        before=_slot(before, 2),
        now=_slot(now, 2),
    )
    carbon = f"to_real(regexp_substr({record}, '(?:^|;){CARBON.per_ha}=([^;]+)'))"
    carbon = f"coalesce(try({carbon}), 0)"
    edited = tr(
        "The carbon was edited by hand. It was calculated as {carbon} t C/ha.",
        carbon=_slot(carbon, 0),
    )
    conditions = (
        (f"abs({now} / {before} - 1) > {_OTHER_POLYGON}", redrawn),
        (f"abs(coalesce(to_real({CARBON.per_ha}), 0) - {carbon}) > {_OTHER_CARBON_T_HA}", edited),
    )
    return [
        f"try(if({condition}, {_filled(f'<p><b>{_escaped(text)}</b></p>')}, ''), '')"
        for condition, text in conditions
    ]


def _species_name() -> str:
    """Of the row @c, in the user's language."""
    from ...core.equations import species

    names = {x.name: species.shown(x.name) for x in species.all_taxa()}
    local = _map({latin: name for latin, name in names.items() if name != latin})
    return f"coalesce(map_get({local}, @c[0]), @c[0])"


def _species() -> str:
    """For a plot, and for a stand of release 0.2.0."""
    carbon = f"format_number(to_real(@c[1]), 1, '{current()}')"
    line = f"concat({_species_name()}, ': ', {carbon}, ' t C/ha<br>')"
    row = f"with_variable('c', string_to_array({_safe('@element')}, '='), {line})"
    return _each(result_fields.BY_SPECIES.name, row, "'<p>'", "'</p>'")


def _cohorts() -> str:
    from ...core.stored import cohort_list

    mark_as = _text("." if current() == "en" else ",")
    figures = (f"replace(@c[{n + 1}], '.', {mark_as})" for n in range(len(cohort_list.FIGURES)))
    way = f"map_get({_map({key: tr(text) for key, text in _WAYS.items()})}, coalesce(@c[6], ''))"
    more = enumerate(cohort_list.MORE, start=7)
    remarks = [way, *(_remark(name, f"@c[{n}]", cohort_list.NO_AMOUNT) for n, name in more)]
    # Words have a whole line: Qt breaks them to fit a narrow column.
    cells = (
        f"'<tr><td colspan=5><b>', {_species_name()}, '</b>: '",
        *remarks,
        "'</td></tr><tr>'",
        *(f"'<td align=right nowrap>', {figure}, '</td>'" for figure in figures),
        "'</tr>'",
    )
    split = f"string_to_array({_safe('@element')}, {_text(cohort_list.BETWEEN)})"
    row = f"with_variable('c', {split}, concat({', '.join(cells)}))"
    headings = (tr("Age"), "d (cm)", "h (m)", "m³/ha", "t C/ha")
    head = "".join(f"<th align=right nowrap>{_escaped(heading)}</th>" for heading in headings)
    start = _text(f"<table width='98%' cellpadding=2 style='font-size: 9pt'><tr>{head}</tr>")
    return _each(result_fields.COHORTS.name, row, start, "'</table>'")


def _remark(name: str, item: str, no_amount: str) -> str:
    value = item
    if name != "storey":
        value = f"if({item} = '{no_amount}', {_text(tr('amount not given'))}, {item})"
    slot = "\0@value\0"
    text = f" ({slot}\xa0kg/m³)" if name == "density" else f"; {tr(_REMARKS[name], value=slot)}"
    line = _filled(_escaped(text))
    return f"if(length({item}) > 0, with_variable('value', {value}, {line}), '')"


def _flags() -> str:
    meanings = _map({flag.name: f"<li>{tr(flag.meaning)}.</li>" for flag in flags.FLAGS}, False)
    return _each(
        result_fields.FLAGS.name,
        f"coalesce(map_get({meanings}, @element), '')",
        "'<ul>'",
        "'</ul>'",
    )


def _each(field: str, item: str, start: str, end: str) -> str:
    items = f"array_foreach(string_to_array({field}, {_text(flags.SEPARATOR)}), {item})"
    return f"if(length({field}) > 0, concat({start}, array_to_string({items}, ''), {end}), '')"


def _map(texts: Mapping[str, str], escape: bool = True) -> str:
    pairs = (f"{_text(key)}, {_text(_escaped(x) if escape else x)}" for key, x in texts.items())
    return f"map({', '.join(pairs)})"


def _safe(value: str) -> str:
    return f"replace({value}, array('&', '<', '>'), array('&amp;', '&lt;', '&gt;'))"


def _escaped(text: str) -> str:
    return html.escape(text, quote=False)


def _slot(field: str, digits: int) -> str:
    """It stands for a figure inside a text, until that is `_filled`."""
    return f"\0format_number(to_real({field}), {digits}, '{current()}')\0"


def _filled(text: str) -> str:
    pieces = text.split("\0")
    return f"concat({', '.join(x if n % 2 else _text(x) for n, x in enumerate(pieces))})"
