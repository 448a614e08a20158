"""The report's map and charts, as data URIs. Without pyplot, which is not safe in a thread."""

from __future__ import annotations

import base64
import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..arrays import Floats
from ..files.space import Parts
from ..language import tr
from ..terms import map_classes
from ..terms.map_classes import MapClass
from .markup import number

_BAR, _TEXT = "#277f8e", "#222222"
_GAIN, _LOSS = "#4ac16d", "#b35806"
_DPI = 200


def carbon_map(
    shapes: Sequence[Parts], carbon: Floats, classes: Sequence[MapClass] = map_classes.CARBON
) -> str | None:
    """None if nothing has a place."""
    drawn = [(parts, value) for parts, value in zip(shapes, carbon) if parts]
    if not drawn:
        return None
    corners = np.concatenate([part[0] for parts, _ in drawn for part in parts])
    low, span = corners.min(axis=0), np.maximum(np.ptp(corners, axis=0), 100)
    figure = Figure(figsize=(7.4, float(np.clip(5.9 * span[1] / span[0], 2.8, 6.2))))
    axes = figure.add_axes((0, 0, 0.79, 1))

    values = np.array([value for _, value in drawn])
    legend = []
    styles = [
        (
            c.label,
            (values > c.low) & (values <= c.high),
            {"facecolor": c.colour, "edgecolor": "#28282896"},
        )
        for c in classes
    ]
    blank = {
        "facecolor": map_classes.NO_RESULT_FILL,
        "edgecolor": map_classes.NO_RESULT_HATCH,
        "hatch": "xxxx",
    }
    for label, members, style in [*styles, (tr(map_classes.NO_RESULT), np.isnan(values), blank)]:
        parts = [part for index in np.flatnonzero(members) for part in drawn[index][0]]
        outlines = [_outline(part) for part in parts if len(part[0]) > 1]
        width = 0.3 if len(drawn) < 1000 else 0.05
        axes.add_collection(PathCollection(outlines, linewidth=width, **style), autolim=False)
        if points := [part[0][0] for part in parts if len(part[0]) == 1]:
            axes.scatter(
                *np.transpose(points), s=45 if len(drawn) < 200 else 9, linewidth=0.3, **style
            )
        legend.append(Patch(label=label, linewidth=0.3, **style))

    axes.set_xlim(low[0] - span[0] / 40, low[0] + span[0] * 1.025)
    axes.set_ylim(low[1] - span[1] / 10, low[1] + span[1] * 1.025)
    axes.set_aspect("equal")
    axes.set_axis_off()
    bar = max(s * 10**p for p in range(1, 7) for s in (1, 2, 5) if s * 10**p <= span[0] / 4)
    y = low[1] - span[1] / 16
    axes.plot([low[0], low[0] + bar], [y, y], color=_TEXT, linewidth=2, solid_capstyle="butt")
    length = f"{bar / 1000:g} km" if bar >= 1000 else f"{bar:g} m"
    axes.text(low[0] + bar, y, f"  {length}", va="center", fontsize=8)
    figure.legend(handles=legend, loc="center right", frameon=False, fontsize=8)
    return data_uri(figure)


def _outline(rings: Sequence[Floats]) -> Path:
    """Holes must run against the outer ring, or they are filled."""
    paths = []
    for position, ring in enumerate(rings):
        x, y = (ring - ring[0]).T
        anticlockwise = np.dot(x[:-1], y[1:]) > np.dot(x[1:], y[:-1])
        paths.append(Path(ring if anticlockwise == (position == 0) else ring[::-1], closed=True))
    return Path.make_compound_path(*paths)


def bar_chart(values: pd.Series, unit: str, digits: int = 0) -> str:
    figure = Figure(figsize=(3.7, 0.22 * len(values) + 0.45))
    axes = figure.add_subplot()
    bars = axes.barh(np.arange(len(values)), values.to_numpy(), color=_BAR, height=0.7)
    total = values.sum() or 1
    for bar, value in zip(bars, values):
        text = f" {number(value, digits)} ({100 * value / total:.0f} %)"
        axes.text(value, bar.get_y() + 0.35, text, va="center", fontsize=7, color=_TEXT)
    # A dollar sign would start Matplotlib's mathematics.
    axes.set_yticks(np.arange(len(values)))
    axes.set_yticklabels(
        [str(name).replace("$", r"\$")[:30] for name in values.index], fontsize=7.5
    )
    axes.set(xlim=(0, (values.max() or 1) * 1.6), ylim=(len(values) - 0.4, -0.6), xticks=[])
    axes.set_xlabel(unit, fontsize=7.5, loc="left")
    axes.tick_params(length=0)
    for side in ("top", "right", "bottom"):
        axes.spines[side].set_visible(False)
    figure.subplots_adjust(left=0.37, right=1, top=1, bottom=0.25 / figure.get_figheight())
    return data_uri(figure)


def balance_chart(steps: Mapping[Any, float], unit: str, digits: int) -> str:
    """From the first figure, by the gains and losses between, to the last."""
    values = np.array(list(steps.values()))
    bottoms = np.array([0, *np.cumsum(values[:-2]), 0])
    colours = [_BAR, *(_GAIN if value > 0 else _LOSS for value in values[1:-1]), _BAR]
    figure = Figure(figsize=(7.4, 2.45))
    axes = figure.add_axes((0.01, 0.22, 0.98, 0.76))  # room for labels of three lines
    axes.bar(np.arange(len(values)), values, 0.6, bottoms, color=colours)
    tops = np.maximum(bottoms, bottoms + values)
    for place, (value, top) in enumerate(zip(values, tops)):
        sign = ("+" if value > 0 else "−") * bool(value and 0 < place < len(values) - 1)
        text = f"{sign}{number(abs(value), digits)} {unit}"
        axes.text(place, top * 1.01, text, ha="center", va="bottom", fontsize=8, color=_TEXT)
    axes.set(xticks=np.arange(len(values)), yticks=[], ylim=(0, (tops.max() or 1) * 1.12))
    axes.set_xticklabels([textwrap.fill(name, 14) for name in steps], fontsize=8.5)
    axes.tick_params(length=0)
    for side in ("top", "right", "left"):
        axes.spines[side].set_visible(False)
    return data_uri(figure)


def courses_chart(years: pd.Series, lines: Mapping[Any, Sequence[pd.Series]], unit: str) -> str:
    """Two courses by name, each with a full line and a dotted one."""
    figure = Figure(figsize=(7.4, 2.7))
    axes = figure.add_axes((0.13, 0.1, 0.85, 0.88))
    for (name, (full, dotted)), colour in zip(lines.items(), (_BAR, _LOSS)):
        axes.plot(years, full, color=colour, label=name)
        axes.plot(years, dotted, color=colour, linestyle=":")
    axes.fill_between(years, *(full for full, _ in lines.values()), color=_BAR, alpha=0.12)
    axes.set(xlim=(years.min(), years.max()), ylim=(0, None))
    axes.set_ylabel(unit, fontsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.tick_params(labelsize=8)
    axes.legend(frameon=False, fontsize=8, loc="lower left")
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    return data_uri(figure)


def test_chart(
    planned: Floats, measured: Floats, percents: pd.DataFrame, labels: Sequence[str]
) -> str:
    """Each plot against its stand, and beside it each group's difference with its limits."""
    figure = Figure(figsize=(7.4, max(3.0, 0.2 * len(percents) + 0.6)))
    bottom = 0.45 / figure.get_figheight()
    points = figure.add_axes((0.08, bottom, 0.36, 0.98 - bottom))
    most = 1.05 * max(planned.max(), measured.max())
    points.plot([0, most], [0, most], color=_TEXT, linewidth=0.6)
    points.scatter(planned, measured, s=12, color=_BAR, alpha=0.6, linewidth=0)
    points.set(xlim=(0, most), ylim=(0, most))
    points.set_xlabel(labels[0], fontsize=8)
    points.set_ylabel(labels[1], fontsize=8)

    bars, places = figure.add_axes((0.66, bottom, 0.32, 0.98 - bottom)), np.arange(len(percents))
    value, low, high = percents.to_numpy(float).T
    bars.axvline(0, color=_TEXT, linewidth=0.6)
    bars.hlines(places, low, high, color=_BAR)
    bars.scatter(value, places, s=16, color=_BAR)
    bars.set(yticks=places, ylim=(len(places) - 0.5, -0.5))
    bars.set_yticklabels([str(name)[:24] for name in percents.index])
    bars.set_xlabel(labels[2], fontsize=8)
    for axes in (points, bars):
        axes.tick_params(labelsize=7.5)
        for side in ("top", "right"):
            axes.spines[side].set_visible(False)
    return data_uri(figure)


def data_uri(figure: Figure) -> str:
    FigureCanvasAgg(figure)
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=_DPI, facecolor="white", metadata={"Software": None})
    return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"
