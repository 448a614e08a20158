"""The report that is signed: what it names, what travels to it, and that it adds up."""

import re

import pytest

from support.files import layer_file
from support.fronts import query, rows_of
from support.pages import Page, value
from support.plans import small_czech_plan
from support.tables import STAND

SUMMED = re.compile(r"Stands|Polygons|.*\((ha|t C|t C a year)\)")


@pytest.fixture
def report(front, tmp_path):
    def run(source, **values):
        return Page(front("report", source, OUTPUT=tmp_path / "report.html", **values).path)

    return run


def test_a_district_from_its_zip_in_one_run_and_every_table_adds_up(front, data, tmp_path):
    units, path = tmp_path / "units.gpkg", tmp_path / "report.html"
    download = next(data.glob("BDL*.zip"))
    done = front(
        "bdl", download, YEARS=10, AUTHOR="The analyst", OUTPUT_UNITS=units, OUTPUT_REPORT=path
    )
    page = Page(path)
    for text in (
        "|District|BIAŁOGARD",
        "|As of|1 January 2020",
        download.name,
        "The analyst",
        "|10 years",
    ):
        assert text in page.first_page
    assert page.figure(r"Growing stock\|(\d+) m³ over bark") == pytest.approx(6.098e6, rel=1e-3)
    # A conflict names the stand's address, and no setting that this tool lacks.
    assert "11-01-1-01-10-f-00" in page.text
    assert "the whole stand's" not in page.text

    with_sums = [table for table in page.tables if table[-1][0] == "In all"]
    assert [table[0][0] for table in with_sums] == [
        "Kind of land",
        *["Forest range or division"] * 2,
    ]
    for header, *rows, total in with_sums:
        summed = [n for n, x in enumerate(header) if SUMMED.fullmatch(x) and "%" not in x]
        assert len(summed) >= 4
        for n in summed:
            assert sum(value(row[n]) for row in rows) == pytest.approx(value(total[n]))

    for row in (row for table in with_sums[:2] for row in table[1:] if row[5]):
        low, high = map(value, row[5].split(" – "))
        assert low < value(row[4]) < high

    forest = ("D-STAN", "ZRĄB", "HAL", "PŁAZ", "SUKCESJA")
    stands = [row for row in done.rows if row["area_type"] in forest]
    mean = sum(row["c_t"] for row in stands) / sum(row["sc_area_ha"] for row in stands)
    assert page.figure(r"Per hectare of forest(\d+) t C/ha") == round(mean)
    assert sum(row["forest_n"] for row in rows_of(units)) == len(stands)
    assert len(rows_of(units)) == 14

    assert not re.search(r"[A-Z]+_[A-Z]+\b|merged twice", page.first_page.partition("To check")[2])

    empty = done["c_t_ha"].count(None)
    quality = next(table for table in page.tables if table[0][0] == "Flag")
    assert max(value(row[3]) for row in quality[1:]) == empty

    said = next(line for line in done.log if line.startswith("Total of")).replace(",", "")
    hectares, tonnes, mean = map(
        float, re.search(r"([\d.]+) ha:.* (\d+) t C \(([\d.]+)", said).groups()
    )
    assert tonnes / hectares == pytest.approx(mean, abs=0.051)


def test_a_czech_plan_has_its_units_and_the_report_takes_them_unasked(front, report, tmp_path):
    done = front("islh", small_czech_plan(tmp_path))
    assert (done["sc_unit"], done["sc_subunit"]) == (["1"], ["1A"])
    assert "|Forest range or division|" in report(done.path).text


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_stumps_that_were_counted_are_on_page_one(front, report, data, tmp_path, suffix):
    plots, trees = (data / "krtiny" / f"krtiny_{name}" for name in ("plots.gpkg", "trees.csv"))
    output = tmp_path / f"plots.{suffix}"
    front("plots", plots, TREES=trees, OUTPUT=output)
    assert re.search("To check before signing.*stumps or dead trees", report(output).first_page)
    front("plots", plots, TREES=trees, TREE_FILTER='"alive" = 1', OUTPUT=output)
    first_page = report(output).first_page
    assert ("stumps" in first_page, '|Filter|"alive" = 1' in first_page) == (False, True)


@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("cs", ["Zásoba", "Podpis", "(2 porosty, 2,0 ha, 66,7 % výměry)", "smrk ztepilý"]),
        (
            "pl",
            [
                "Miąższość",
                "Podpis",
                "(2 wydzielenia, 2,0 ha, 66,7 % powierzchni)",
                "świerk pospolity",
            ],
        ),
    ],
)
def test_a_result_made_in_english_is_reported_in_another_language(
    front, report, tmp_path, language, texts
):
    row = {"species": "spruce", "dbh": 30, "height": 25, "volume": 400, "area_ha": 1}
    rows = [row, *[{**row, "species": "?"}] * 2]
    done = front("stands", layer_file(tmp_path / "plan.gpkg", rows))
    page = report(done.path, LANGUAGE=language)
    shown = page.text + str(page.images)
    assert [text for text in texts if text not in shown] == []
    assert "Unknown species" in done.warnings
    assert "Unknown species" not in page.text
    assert "|unknown_species|" in page.text


def test_a_part_of_a_result_and_one_merged_twice_say_so(front, report, tmp_path):
    rows = [{**STAND, "area_ha": 1 + n / 100} for n in range(12)]
    done = front("stands", layer_file(tmp_path / "plan.gpkg", rows))
    assert "To check" not in report(done.path).first_page
    twice = [{k: v for k, v in row.items() if k not in ("fid", "geom")} for row in done.rows * 2]
    assert (
        "(rows: 12). If a layer was merged twice"
        in report(layer_file(tmp_path / "twice.gpkg", twice)).first_page
    )
    query(done.path, f'DELETE FROM "{done.path.stem}" WHERE fid > 5')
    assert "a part of the result (rows: 5 of 12)" in report(done.path).first_page
