"""Measure speed and memory, and rewrite the table of docs/speed.md.

python3 scripts/bench.py FOLDER COMMAND DATA_FOLDER, where COMMAND is an installed `standcarbon`.
"""

from __future__ import annotations

import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import made_up_plans
import numpy as np
import pandas as pd
from build_zip import build_zip
from checkout import ROOT
from page_tables import filled, table
from scratch_profile import ScratchProfile

PAGE = ROOT / "docs" / "speed.md"
_STANDS, _COUNTRY = 100_000, 1_000_000
_RELEASE = "41aa092"
_XML = {"three": 3, "twelve": 12}

Row = tuple[str, str, bool]
"""What, the figure, and whether that meets our target."""


def _make_plans(folder: Path) -> None:
    """Once: they take minutes."""
    if (folder / "ready").exists():
        return
    for old in (*folder.glob("*.gpkg"), *folder.glob("*.xml")):
        old.unlink()
    single = made_up_plans.cohorts(_STANDS, 1, species=4)
    single = single[["stand_id", "species", "dbh", "height"]].assign(
        stems=(2e4 / single.dbh).round()
    )
    made_up_plans.write_geopackage(folder / "single.gpkg", single, polygons=True)
    for count in (_COUNTRY // 10, _COUNTRY):
        stands = pd.DataFrame({"stand_id": np.arange(1, count + 1)})
        made_up_plans.write_geopackage(folder / f"stands{count}.gpkg", stands, polygons=True)
        cohorts = made_up_plans.cohorts(count, 3)
        made_up_plans.write_geopackage(folder / f"cohorts{count}.gpkg", cohorts, polygons=False)
    for name, each in _XML.items():
        made_up_plans.write_islh(folder / f"{name}.xml", 200, each)
    (folder / "ready").touch()


def _side_by_side(folder: Path, data: Path) -> Iterator[Row]:
    script = [sys.executable, str(ROOT / "scripts" / "bench_in_qgis.py"), str(folder)]
    done = subprocess.run([*script, *map(str, data.glob("BDL*.zip"))], stdout=subprocess.PIPE)
    times = json.loads(done.stdout.splitlines()[-1])

    def against(ours: float, other: float) -> str:
        return f"{ours / other:.1f} times ({ours:.1f} s, {other:.1f} s)"

    ours, copy, other = times["stands"], times["copy"], times["expressions"]
    yield "`stands` on a GeoPackage, against a plain copy", against(ours, copy), ours <= 1.7 * copy
    yield "the same the general way", against(times["general"], copy), True
    figure = f"{other / ours:.1f} times faster ({other:.1f} s)"
    yield "`stands` against 12 expressions", figure, other >= 9 * ours
    if "bdl" in times:
        ours, plain = times["bdl"], times["bdl copy"] + times["bdl tables"]
        yield "Białogard against a copy and a read", against(ours, plain), ours <= 5 * plain
        grown = times["bdl years"]
        yield "with `YEARS=10`, against without", against(grown, ours), grown <= 3 * ours
        for name, what in (
            ("update", "`update` by six years"),
            ("reserve", "`scenario`: 50 years of a reserve"),
            ("later felling", "the same with later fellings, and the report"),
        ):
            yield f"{what}, against `bdl`", against(times[name], ours), times[name] <= 10 * ours
        whole, parts = times["dissolved zones"], times["zones in parts"]
        yield (
            "its totals by dissolved zones, against their parts",
            against(whole, parts),
            whole <= 2 * parts,
        )
    imported = ", ".join(times["imported"])
    yield "pandas, SciPy and Matplotlib at QGIS's start", imported or "none", not imported


def _core(scratch: Path) -> Iterator[Row]:
    """In turns with the last release."""
    git = shutil.which("git") or "git"
    subprocess.run([git, "archive", "-o", scratch / "old.tar", _RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(scratch / "old.tar", scratch / "old")
    script = [sys.executable, str(ROOT / "scripts" / "bench_core.py")]
    rates = [
        [float(subprocess.check_output([*script, str(root)])) for root in (ROOT, scratch / "old")]
        for _ in range(3)
    ]
    ours, old = np.max(rates, axis=0).round(-3)
    yield "the core, and that of 0.2.0", f"{ours:,.0f} and {old:,.0f} cohorts/s", ours >= old


def _process(line: Sequence[str], environment: Mapping[str, str]) -> tuple[float, float]:
    """Its seconds, and its peak memory in MB, with the program's own."""
    # Through a small process: a child's peak starts at the size of its parent.
    wrapper = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, "
        "capture_output=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", wrapper, *line], env=environment)
    return time.perf_counter() - start, int(peak) * 1024 / 1e6


def _large(folder: Path, command: str, profile: ScratchProfile) -> Iterator[Row]:
    def run(where: str, algorithm: str, source: str, cohorts: str = "") -> tuple[float, float]:
        (output := folder / "out.gpkg").unlink(missing_ok=True)
        if where == "the command":
            more = [f"--cohorts={folder / cohorts}"] * bool(cohorts)
            return _process(
                [command, algorithm, str(folder / source), str(output), *more], os.environ
            )
        more = [f"COHORTS={folder / cohorts}"] * bool(cohorts)
        line = [
            profile.program,
            "run",
            f"standcarbon:{algorithm}",
            "--",
            f"INPUT={folder / source}",
        ]
        return _process([*line, f"OUTPUT={output}", *more], profile.environment)

    for where in ("QGIS", "the command"):
        (tenth, _), (whole, peak) = (
            run(where, "stands", f"stands{count}.gpkg", f"cohorts{count}.gpkg")
            for count in (_COUNTRY // 10, _COUNTRY)
        )
        figure = f"{whole / tenth:.1f} times ({whole:.0f} s, {tenth:.0f} s)"
        yield f"a million stands against a tenth, in {where}", figure, whole <= 11 * tenth
        yield "their memory", f"{peak:,.0f} MB", peak < 1500
        for name in _XML:
            seconds, peak = run(where, "islh", f"{name}.xml")
            what = f"200 MB of ISLH with {name} cohorts a stand, in {where}"
            yield what, f"{peak:,.0f} MB ({seconds:.0f} s)", True


def main(folder: Path, command: str, data: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    _make_plans(folder)
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        profile = ScratchProfile(Path(scratch), build_zip(Path(scratch) / "plugin.zip"))
        parts = _side_by_side(folder, data), _core(Path(scratch)), _large(folder, command, profile)
        for what, figure, holds in itertools.chain(*parts):
            rows.append((what, figure))
            print(what, figure, *["MISSES OUR TARGET"] * (not holds), sep=" | ", flush=True)
    results = table(("what", "measured"), rows)
    PAGE.write_text(filled(PAGE.read_text("utf-8"), {"benchmarks": results}), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), shutil.which(sys.argv[2]) or sys.argv[2], Path(sys.argv[3]))
