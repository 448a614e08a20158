"""Polish downloads: small ones written here, and the real Białogard district."""

import zipfile

import pandas as pd
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support.layers import Log, layer, records, run, save
from support.tables import square

PINE_T_PER_M3 = 319.3971 / 1000 / 0.54145
"""Zasada's control tree (26 cm, 22.6 m) over its volume by Bruchwald's formula."""

SPECIES_HEADER = "arodes_int_num storey_cd species_cd species_age part_cd_act height bhd volume"
SPECIES = [
    (1, "DRZEW   ", "SO       ", 75, "10 ", 22.6, 26, 300),
    (1, "DRZEW   ", "BRZ      ", 75, "MJS", "", "", ""),
    (1, "PODSZ   ", "KRU      ", "", "", "", "", ""),
    (1, "MARTWE S", "SO       ", 75, "", 20, 26, 50),
    ('"1"', '"przes"', "SO       ", 75, "", 22.6, 26, 40),
    (2, "ZADRZEW ", "SO       ", 75, "", 22.6, 26, 10),
    (5, "DRZEW   ", "SO       ", 3, "10 ", "", "", ""),
    (6, "DRZEW   ", "ZZZ      ", 75, "10 ", 22.6, 26, 100),
    (9, "DRZEW   ", "SO       ", 75, "10 ", 22.6, 26, 300),
]
POLYGONS = [(1, "D-STAN", 4.0), (2, "BAGNO", 0.0), (3, "R", 1.0), (4, "D-STAN", 1.0),
            (5, "D-STAN", 1.0), (6, "D-STAN", 2.0), (6, "D-STAN", 2.0)]  # fmt: skip


def table(path, header, rows):
    lines = [header.split(), *rows]
    path.write_text("".join("\t".join(map(str, line)) + "\r\n" for line in lines), "utf-8")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "Nadleśnictwo" / "BDL_00"
    folder.mkdir(parents=True)
    rows = [dict(zip(("a_i_num", "area_type", "sub_area"), row)) for row in POLYGONS]
    shapes = [square(0, 200), *map(square, range(1, len(rows)))]
    save(layer(rows, shapes), folder / "G_SUBAREA.shp")
    table(folder / "f_storey_species.txt", SPECIES_HEADER, SPECIES)
    table(
        folder / "f_arod_storey.txt",
        "arodes_int_num storey_cd standdensity_index",
        [(5, "DRZEW ", 0.9)],
    )
    table(
        folder / "f_tree_species_dic.txt", "species_cd latin_name", [("ZZZ ", "Pinus sylvestris ")]
    )
    return folder


def zipped(folder):
    target = folder.parent.parent / "pobrane dane.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for path in folder.iterdir():
            archive.write(path, f"{folder.name}/{path.name}")
    return target


def test_a_warning_says_what_the_downloads_columns_are(folder):
    overfull = (1, "DRZEW", "SO", 75, "10", 22.6, 26, 2900)
    table(folder / "f_storey_species.txt", SPECIES_HEADER, [overfull])
    log = Log()
    run("bdl", log, INPUT=folder)
    assert "“Volume” (volume) is over 3 times" in log.warnings
    assert "“Diameter” (bhd) and “Height” (height)" in log.warnings


@pytest.mark.parametrize(
    "pick", [zipped, lambda f: f, lambda f: f.parent, lambda f: f / "G_SUBAREA.shp"]
)
def test_units_storeys_and_land_without_trees(folder, pick):
    log = Log()
    stand, bog, field, blank, planting, *halves = records(
        run("bdl", log, INPUT=pick(folder), STEM_MASS="equation")["OUTPUT"]
    )
    assert stand["agb_t"] == pytest.approx((300 * 4 + 40) * PINE_T_PER_M3, rel=1e-3)
    assert stand["sc_flags"] == ""
    assert (bog["agb_t"], bog["sc_flags"]) == (
        pytest.approx(10 * PINE_T_PER_M3, rel=1e-3),
        "est_area",
    )
    assert (field["agb_t"], field["sc_flags"]) == (0, "no_trees")
    assert (blank["agb_t"], blank["sc_flags"]) == (None, "no_cohorts")
    assert (planting["sc_n_ha"], planting["sc_method"]) == (9000, "stocking")
    assert sum(half["agb_t"] for half in halves) == pytest.approx(200 * PINE_T_PER_M3, rel=1e-3)
    assert "1 has no polygon, 2 are shrubs or dead wood, 1 is a species under 5 %" in log.text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f_storey_species.txt", None, "lacks f_storey_species.txt. Download"),
        ("G_SUBAREA.shp", None, "holds no G_SUBAREA.shp"),
        ("G_SUBAREA.shx", b"rubbish", "G_SUBAREA.shp .* is damaged"),
        ("f_arod_storey.txt", b"a;b\n1;2", "has no column arodes_int_num"),
    ],
)
def test_a_broken_download_says_what_is_wrong(folder, name, content, message):
    (folder / name).unlink()
    if content:
        (folder / name).write_bytes(content)
    with pytest.raises(QgsProcessingException, match=message):
        run("bdl", INPUT=zipped(folder))


def test_a_damaged_row_makes_its_stand_partial(folder):
    table(folder / "f_storey_species.txt", SPECIES_HEADER, [*SPECIES, (1, "IIP", "BK", 40, 12)])
    log = Log()
    stand = records(run("bdl", log, INPUT=folder)["OUTPUT"])[0]
    assert "partial" in stand["sc_flags"]
    assert "too few or too many cells, which cannot be used: 11" in log.warnings


def test_half_a_zip_and_no_zip(folder):
    target = zipped(folder)
    target.write_bytes(target.read_bytes()[:900])
    with pytest.raises(QgsProcessingException, match="cannot be read as a zip"):
        run("bdl", INPUT=target)
    with pytest.raises(QgsProcessingException, match="does not exist"):
        run("bdl", INPUT=folder / "gone.zip")


def test_the_download_is_never_overwritten(folder):
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run("bdl", INPUT=folder, OUTPUT=folder / "G_SUBAREA.shp")
    for _ in range(2):  # a result beside it is not part of it
        assert len(records(run("bdl", INPUT=folder, OUTPUT=folder / "c.gpkg")["OUTPUT"])) == 7


def test_bialogard_from_the_installed_zip(data, installed, tmp_path):
    download = data / "BDL_11_01_BIALOGARD_2020.zip"
    outputs = {"OUTPUT": tmp_path / "stands.gpkg", "OUTPUT_COHORTS": tmp_path / "cohorts.gpkg"}
    process = installed.run("bdl", INPUT=download, **outputs)
    assert process.returncode == 0, process.stderr
    stands, cohorts = (pd.DataFrame(records(path)) for path in outputs.values())

    source = QgsVectorLayer(f"/vsizip/{download}/{download.stem}/G_SUBAREA.shp")
    original = pd.DataFrame(records(source))
    assert len(stands) == 7802
    assert QgsVectorLayer(str(outputs["OUTPUT"])).crs().authid() == "EPSG:2180"
    assert stands.sc_area_ha.notna().all()
    pd.testing.assert_frame_equal(stands[list(original)], original)

    forest = stands[stands.area_type == "D-STAN"]
    assert forest.sub_area[forest.c_t_ha.notna()].sum() >= 0.99 * forest.sub_area.sum()
    assert stands.agb_t_ha.max() <= 700
    assert stands.sc_n_ha.max() <= 25_000
    # As in 0.2.0, but for the plantings that now go by their site class.
    assert (stands.c_eq_t_ha * stands.sc_area_ha).sum() == pytest.approx(2_226_092, abs=100)

    counted = cohorts[cohorts.agb_t > 0]
    volume = (counted.vol_m3_ha * counted.sc_area_ha).groupby(counted.storey).sum()
    assert volume[["DRZEW", "IP", "IIP"]].sum() == pytest.approx(6_015_517, abs=1)
    pine = counted[(counted.species == "SO") & (counted.dbh_cm >= 20) & (counted.vol_m3_ha > 0)]
    assert pine.stem_t_ha.sum() / pine.vol_m3_ha.sum() == pytest.approx(0.43, rel=0.01)
    assert volume["PRZES"] == pytest.approx(60_634, abs=1)  # the plain sum of the file's column
