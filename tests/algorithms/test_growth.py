"""A period, from the plan to totals and the report, in both front ends."""

import pandas as pd
import pytest

from standcarbon import core
from support.files import layer_file, text_file
from support.fronts import RefusedError, query, rows_of
from support.plans import small_czech_plan, small_download

CUES = "arodes_int_num measure_cd cutting_area large_timber_perc"
STILL = {"MORTALITY": 0, "YEARS": 10}
SUMS = ("grown_ha", "start_c_t", "up_co2_t", "cut_c_t", "res_t", "net_c_t", "up_lo_t", "nt_hi_t")


@pytest.mark.parametrize(
    ("work", "values", "part", "flag"),
    [
        ("1 IB 0.5 90", {}, 0.45, "regrown"),
        ("1 IIIA 0.8 30\n1 IIIAU 0.9 95", {}, 1, "regrown"),
        ("1 TPP 0.5 ", {}, 0.1, "est_thin"),
        ("1 TWP 1 ", {"THINNING": 30}, 0.3, "est_thin"),
        ("1 AGROT 1 \n2 IB 1 95", {}, 0, ""),
    ],
)
def test_the_planned_work_of_a_polish_plan(front, tmp_path, work, values, part, flag):
    download = small_download(tmp_path, f_arod_cue=f"{CUES}\n{work}")
    (row,) = front("bdl", download, **STILL, **values).rows
    (download / "f_arod_cue.txt").unlink()
    uncut = front("bdl", download, **{**STILL, "YEARS": 5})
    assert "left uncut" in uncut.warnings
    assert row["cut_m3_ha"] == pytest.approx(part * (300 + 5 * uncut["inc_m3_ha"][0]), 1e-3)
    assert row["cut_c_t_ha"] == pytest.approx(part * uncut["end_c_t_ha"][0], 1e-3)
    assert row["sc_flags"] == flag


def test_a_plans_total_of_thinnings(front, tmp_path):
    download = small_download(tmp_path, f_arod_cue=f"{CUES}\n1 TPP 1 ")
    for years, cut in ((10, 45), (4, 18)):
        (row,) = front("bdl", download, YEARS=years, THINNING_VOLUME=45, THINNING=30).rows
        assert (row["cut_m3_ha"], "est_thin" in row["sc_flags"]) == (pytest.approx(cut), False)
    assert "is 60 % of the 300 m³" in front("bdl", download, THINNING_VOLUME=180).warnings


def test_an_empty_harvest_keeps_the_plans_cuts(front, tmp_path):
    species = "arodes_int_num storey_cd species_cd species_age part_cd_act height bhd volume"
    species += "".join(f"\n{n} DRZEW SO 75 10 22.6 26 300" for n in (1, 2))
    work = f"{CUES}\n1 IB 1 100\n2 IB 1 100"
    download = small_download(tmp_path, f_arod_cue=work, f_storey_species=species)
    polygons = {"a_i_num": [1, 2], "area_type": "D-STAN", "sub_area": 1.0, "cut": [0, None]}
    layer_file(download / "G_SUBAREA.shp", pd.DataFrame(polygons))
    spared, felled = front("bdl", download, YEARS=10, HARVEST="cut")["cut_m3_ha"]
    assert (spared, felled > 300) == (0, True)


def test_a_czech_plan_with_a_harvest_of_its_own(front, tmp_path):
    plan = small_czech_plan(tmp_path)
    text_file(plan, plan.read_text().replace('PSK="7"', 'PSK="7" TEZBA="45"'))
    (row,) = front("islh", plan, YEARS=10, HARVEST="TEZBA").rows
    assert (row["cut_m3_ha"], 8 < row["inc_m3_ha"] < 14) == (pytest.approx(45), True)


def test_units_and_species_add_up_to_the_summary_and_the_report(front, tmp_path):
    plan, cohorts, summary = (tmp_path / f"{name}.gpkg" for name in ("plan", "cohorts", "summary"))
    front("example", None, OUTPUT=plan, OUTPUT_COHORTS=tmp_path / "rows.csv")
    values = {
        "COHORTS": tmp_path / "rows.csv",
        "OUTPUT_COHORTS": cohorts,
        "OUTPUT_SUMMARY": summary,
    }
    result = front("stands", plan, YEARS=10, **values)
    total = rows_of(summary)[0]
    by_hand = sum((row["up_c_t_ha"] or 0) * row["sc_area_ha"] for row in result.rows)
    assert (total["up_c_t"], total["up_co2_t"]) == pytest.approx((by_hand, by_hand * 44 / 12))
    assert total["start_c_t"] + 10 * total["net_c_t"] == pytest.approx(total["end_c_t"])
    for source, name in ((result.path, "unit"), (cohorts, "sc_species")):
        (whole,) = front("summarize", source).rows
        assert [whole[x] for x in SUMS] == pytest.approx([total[x] for x in SUMS], rel=1e-3)
        units = front("summarize", source, GROUP_BY=name)
        assert sum(filter(None, units["net_c_t"])) == pytest.approx(total["net_c_t"])

    front("report", result.path, GROUP_BY="unit", OUTPUT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    for words in ("Map of gross uptake", "Natural mortality: ", "NW-FVA", "no carbon credit"):
        assert words in page
    assert "up_c_t_ha" not in front("stands", result.path).rows[0]
    if not front.outside_qgis:
        styles = query(result.path, "SELECT useAsDefault, styleQML FROM layer_styles ORDER BY 1")
        assert [
            "&quot;up_c_t_ha&quot; >" in x["styleQML"].replace("&gt;", ">") for x in styles
        ] == [True, False, False]


def test_plots_give_a_mean_with_its_sampling_error(front, tmp_path):
    rows = "".join(f"smrk,{age},{age / 3},400,1\n" for age in (45, 60, 90, 120))
    result = front(
        "stands", text_file(tmp_path / "a.csv", f"species,age,h,v,one\n{rows}"), YEARS=10
    )
    (mean,), (total,) = (
        front("summarize", result.path, **x).rows for x in ({}, {"TOTAL_AREA": 50})
    )
    assert (mean["up_c_t_ha"], mean["up_c_t"]) == (
        pytest.approx(sum(result["up_c_t_ha"]) / 4),
        None,
    )
    assert total["up_c_t"] == pytest.approx(50 * mean["up_c_t_ha"])
    (summed,) = front("summarize", front("stands", result.path, YEARS=10, AREA="one").path).rows
    assert mean["up_lo_t_ha"] < summed["up_lo_t_ha"]


def test_bialogard(command, data, tmp_path):
    plan, summary = next(data.glob("BDL*.zip")), tmp_path / "summary.gpkg"
    result = command("bdl", plan, YEARS=10, THINNING=0, COMPARE_SETS="no", OUTPUT_SUMMARY=summary)
    total = rows_of(summary)[0]
    assert "final fellings of 635,702 m³" in "".join(result.log)
    assert total["inc_m3_ha"] == pytest.approx(9, rel=0.1)
    assert 638_000 < total["cut_m3"] < 1.15 * 638_000


def test_a_polish_and_a_czech_result_carry_their_cuts_rotation_and_year(front, tmp_path):
    heading = "inspectorate_name a_year\nX 2021"
    download = small_download(tmp_path, f_arod_cue=f"{CUES}\n1 IB 0.5 90", f_inspectorate=heading)
    polygon = {"a_i_num": 1, "area_type": "D-STAN", "sub_area": 1.0, "rotat_age": 110}
    layer_file(download / "G_SUBAREA.shp", [polygon])
    stock, grown = (pd.DataFrame(front("bdl", download, **x).rows) for x in ({}, {"YEARS": 6}))
    again = core.weigh_again(stock, years=6)
    for name in ("cut_m3_ha", "end_c_t_ha"):
        assert again[name][0] == pytest.approx(grown[name][0]) != 0
    assert (
        "|felled=0.45|rotation=110" in stock["sc_forest"][0],
        "plan_year=2021" in stock["sc_setup"][0],
    ) == (True, True)

    plan = small_czech_plan(tmp_path)
    text = plan.read_text().replace("<ETZ ", '<ETZ OBMYTI="120" ')
    (row,) = front("islh", text_file(plan, text.replace("<LHC ", '<LHC LHP_OD="1.1.2024" '))).rows
    assert ("|rotation=120" in row["sc_forest"], "plan_year=2024" in row["sc_setup"]) == (
        True,
        True,
    )


def test_damaged_planned_work_stops_only_a_run_with_years(front, tmp_path):
    download = small_download(tmp_path, f_arod_cue="something else")
    assert "f_arod_cue" not in front("bdl", download).warnings
    with pytest.raises(RefusedError, match=r"f_arod_cue\.txt has no column"):
        front("bdl", download, YEARS=10)
