"""Anyone's species codes, and their own wood densities."""

import pytest

from support.files import text_file
from support.fronts import RefusedError

FOREIGN = "species,dbh,height\n10,40,30\n20,40,30\n50,40,30\n"


def test_foreign_numbers_are_refused_until_a_table_explains_them(front, tmp_path):
    source = text_file(tmp_path / "trees.csv", FOREIGN)
    with pytest.raises(RefusedError, match="SPECIES_TABLE"):
        front("trees", source)
    codes = text_file(tmp_path / "codes.csv", "Kód;Dřevina\n010;smrk\n50;Fagus sylvatica\n")
    result = front("trees", source, SPECIES_TABLE=codes)
    assert result["agb_kg"][1:] == [None, pytest.approx(1325, abs=0.5)]
    assert "Species are read as: 10 = Picea abies, 50 = Fagus sylvatica." in result.log


def test_own_densities_and_carbon_fractions(front, tmp_path):
    plan = text_file(
        tmp_path / "plan.csv", "species,d,h,v\nA,40,30,100\nB,40,30,100\nsmrk,40,30,100"
    )
    rows = "code,species,wood_density,carbon_fraction\nA,pine,500,0.45\nB,pine,,\n,Picea abies,380,"
    result = front("stands", plan, SPECIES_TABLE=text_file(tmp_path / "codes.csv", rows))
    assert result["stem_t_ha"] == pytest.approx([50, 43, 38], rel=0.002)
    fractions = [r["c_t_ha"] / (r["agb_t_ha"] + r["bgb_t_ha"]) for r in result.rows]
    assert fractions == pytest.approx([0.45, 0.51, 0.51])
    front("report", result.path, OUTPUT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Wood densities from your own table" in page
    assert "By wood density and by equation" in page


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,b\n1,2", "needs the columns code and species"),
        ("code,species\n1,cabbage", "'cabbage' of the code '1' is not known"),
        ("code,species\n1,smrk\n1,buk", "'1' twice"),
        ("code,species,wood_density\n1,smrk,0.42", "must be 150 to 1200"),
        ("code,species,carbon_fraction\n1,smrk,50", "must be 0.3 to 0.7"),
    ],
)
def test_a_bad_table_names_its_fault(front, tmp_path, rows, message):
    source, codes = text_file(tmp_path / "trees.csv", FOREIGN), text_file(tmp_path / "c.csv", rows)
    with pytest.raises(RefusedError, match=message):
        front("trees", source, SPECIES_TABLE=codes)


def test_a_run_with_no_result_says_so_last(front, tmp_path):
    result = front("trees", text_file(tmp_path / "trees.csv", "species,dbh\nXXYY,30"))
    assert result.log[-1].startswith("Warning: No tree has a result. EVERY FIGURE IS NULL")


def test_a_density_that_is_far_off_or_not_used_is_warned_of(front, tmp_path):
    table = text_file(tmp_path / "codes.csv", "species,wood_density\nconifers,860")

    def run(amount):
        plan = text_file(tmp_path / "plan.csv", f"species,d,h,{amount}\nsmrk,40,30,50")
        return front("stands", plan, SPECIES_TABLE=table).warnings

    assert "Picea abies 860 kg/m³, against the published 385" in run("volume")
    assert "are not used" in run("basal_area")


def test_british_codes_are_not_read_as_slovak_in_silence(front, tmp_path):
    source = text_file(tmp_path / "trees.csv", "species,dbh\nSP,30\nOK,30\nLP,30")
    assert "No species code stands for a common forest tree" in front("trees", source).warnings
