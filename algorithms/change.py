"""standcarbon:change"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsGeometry, QgsWkbTypes

from ..core import fields, inputs, options
from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from . import parameters
from .base import Algorithm

if TYPE_CHECKING:
    import pandas as pd

    from .overlay import Overlay
    from .run import Run

LATER = "LATER"
YEARS = "YEARS"


class Change(Algorithm):
    NAME = "change"
    TITLE = "Change between two dates"
    HELP = (
        "Works out how much carbon a forest gained or lost between two results.",
        "The gain is later minus earlier: <b>positive means that the trees took up carbon</b>. "
        "Greenhouse gas inventories report the same with the opposite sign.",
        "Polygons are laid over each other, so boundaries may have moved. Choose an id field under "
        "Advanced parameters to match by that instead. Land in only one result is reported apart.",
        "Calculate both results with the same settings.",
    )
    PACKAGES = (*Algorithm.PACKAGES, "scipy")

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        text = "Stands or plots with their carbon in t/ha, at the {} date."
        parameters.add_source(self, parameters.INPUT, "Earlier result", text.format("first"))
        parameters.add_source(self, LATER, "Later result", text.format("second"))
        parameters.add_number(
            self, YEARS, "Years between them", "In years. It gives the gain per year."
        )
        parameters.add_choices(self, [options.MATCH], advanced=True)
        parameters.add_fields(self, [inputs.MATCH_ID], parameters.INPUT)
        parameters.add_fields(self, [inputs.LATER_ID], LATER)
        text = "One feature for each piece of land, with its gain in t C, t CO₂ and t C/ha."
        parameters.add_sink(self, parameters.OUTPUT, "Carbon change", text, parameters.ANY_GEOMETRY)
        text = "The gain in tonnes on the land in both results, and the land in only one."
        parameters.add_sink(self, parameters.OUTPUT_SUMMARY, "Change summary", text)
        parameters.add_headlines(self, parameters.GAIN)

    def calculate(self, run: Run) -> None:
        import numpy as np

        from ..core import change
        from ..core.results import Results, result_columns
        from . import overlay
        from .features import Geometry

        layers = run.layer(parameters.INPUT), run.layer(LATER)
        chosen, match = run.chosen_fields(), run.word(options.MATCH)
        polygons = all(layer.has_polygons for layer in layers)
        by_overlay = match == "overlay" or (match == "auto" and polygons and not chosen)
        # In an overlay the ids only label the pieces, so which field is taken hardly matters.
        log = Feedback() if by_overlay else run.log
        id_fields = change.find_ids(layers[0].names, layers[1].names, chosen, log)
        if not (polygons if by_overlay else all(id_fields)):
            raise StandCarbonError(
                "Set STAND_ID, or give two layers of polygons to lay over each other."
            )

        model = (layers[1] if layers[1].has_geometry else layers[0]).source
        crs, results, ids, shapes = model.sourceCrs(), [], [], []
        for layer, key, name, percent in zip(
            layers, (parameters.INPUT, LATER), id_fields, (20, 40)
        ):
            run.log.step(percent)
            wanted = [*result_columns(layer.names, key), *filter(None, [name])]
            results.append(Results(layer.read(wanted, run.log).selection))
            ids.append(results[-1].texts(name.lower() if name else ""))
            kinds = {QgsWkbTypes.geometryType(x.wkbType()) for x in (model, layer.source)}
            placed = by_overlay or (layer.has_geometry and len(kinds) == 1)
            shapes.append(overlay.shapes_of(layer, crs, run.context, run.log) if placed else [])

        run.log.step(75)
        found = overlay.overlay(shapes[0], shapes[1], run.log) if by_overlay else None
        if found:
            rows = (np.array(found.first, np.int64), np.array(found.second, np.int64))
            pairs = change.Pairs(
                *rows, np.array(found.first_fraction), np.array(found.second_fraction)
            )
        else:
            pairs = change.match_by_id(results[0], results[1], ids[0], ids[1])
        run.log.info("Matched by overlay." if found else f"Matched by '{id_fields[0]}'.")
        result = change.calculate_change(
            results[0], results[1], pairs, run.number(YEARS), run.log, (ids[0], ids[1])
        )

        geometry = None
        if any(shapes):
            kind = QgsWkbTypes.flatType(
                QgsWkbTypes.multiType(QgsWkbTypes.linearType(model.wkbType()))
            )
            geometry = Geometry(
                _piece_shapes(result.pieces, shapes[0], shapes[1], found), kind, crs
            )
        run.log.step(99)
        run.outputs.write_table(parameters.OUTPUT, result.pieces, fields.CHANGE, geometry)
        run.log.step(100)
        run.outputs.write_table(parameters.OUTPUT_SUMMARY, result.summary, fields.CHANGE_SUMMARY)
        run.outputs.set_headlines(result.summary.iloc[0])


def _piece_shapes(
    pieces: pd.DataFrame, old: list[QgsGeometry], new: list[QgsGeometry], found: Overlay | None
) -> list[QgsGeometry]:
    """Matched by id, a stand has its later shape, and a difference in its area has none."""
    from .overlay import remainder

    both = pieces[(pieces["old"] >= 0) & (pieces["new"] >= 0)]
    if found:
        shapes = list(found.shapes)
        in_old, in_new = found.shapes_by(found.first), found.shapes_by(found.second)
    else:
        shapes = [(new[b] if new else old[a]) for a, b in zip(both["old"], both["new"])]
        in_old, in_new = ({row: [] for row in both[side]} for side in ("old", "new"))
    for a, b in zip(pieces["old"].iloc[len(both) :], pieces["new"].iloc[len(both) :]):
        own, row, taken = (old, a, in_old) if a >= 0 else (new, b, in_new)
        unplaced = not own or (row in taken and not found)
        shapes.append(QgsGeometry() if unplaced else remainder(own[row], taken.get(row, [])))
    for shape in shapes:
        shape.convertToMultiType()
    return shapes
