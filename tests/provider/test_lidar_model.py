"""The model that corrects a plan by plots and a canopy raster, on the Vercors plots."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from osgeo import gdal
from shapely.affinity import translate
from shapely.geometry import Polygon

import standcarbon
from standcarbon.provider import models
from support.fronts import rows_of
from support.layers import run_model

pytestmark = pytest.mark.usefixtures("provider")


def side_by_side(raster, centres, path):
    """The raster's 40 m around each plot in a row, which spares the test its 150 million cells."""
    source = gdal.Open(str(raster))
    west, _, _, north, _, _ = source.GetGeoTransform()
    corners = [(int(point.x - west) - 20, int(north - point.y) - 20) for point in centres]
    cells = np.hstack([source.ReadAsArray(*corner, 40, 40) for corner in corners])
    row = gdal.GetDriverByName("GTiff").Create(str(path), len(cells.T), 40, 1, gdal.GDT_Float32)
    row.SetGeoTransform(source.GetGeoTransform())
    row.SetProjection(source.GetProjection())
    row.GetRasterBand(1).SetNoDataValue(-9999)
    row.GetRasterBand(1).WriteArray(cells)
    moved = [translate(p, 40 * n - x, y) for n, (p, (x, y)) in enumerate(zip(centres, corners))]
    return gpd.GeoSeries(moved, crs=centres.crs)


@pytest.fixture(scope="module")
def vercors(data, tmp_path_factory):
    """Each plot's circle is a stand, of which a made-up plan knows little. Half are plots."""
    folder, table = (
        tmp_path_factory.mktemp("vercors"),
        pd.read_csv(data / "vercors/plot_metrics.csv"),
    )
    points = gpd.GeoSeries(gpd.points_from_xy(table.X, table.Y), crs="EPSG:2154")
    points = side_by_side(data / "vercors/chm_1m.tif", points, folder / "canopy.tif")
    circles = gpd.GeoDataFrame(table[["plot_id"]], geometry=points.buffer(15, 32))
    plan = circles.assign(species="Abies alba", dbh=35, height=24, volume=300)
    ring = list(plan.geometry[1].exterior.coords)
    plan.loc[1, "geometry"] = Polygon([ring[0], ring[2], ring[1], *ring[3:]])  # it crosses itself
    standcarbon.stands(plan, folder / "stands.gpkg", plan_year=2012, compare_sets="no")
    trees = pd.read_csv(data / "vercors/trees.csv").query("counted == 1")
    centres = circles.set_geometry(circles.centroid).iloc[::2].to_crs("EPSG:4326")
    standcarbon.plots(centres, folder / "plots.gpkg", trees=trees, plot_radius=15)
    files = {"INPUT": "stands.gpkg", "PLOTS": "plots.gpkg", "CANOPY": "canopy.tif"}
    return {key: str(folder / name) for key, name in files.items()}


def corrected(values, folder):
    names = {"Corrected carbon": "map.gpkg", "Plan against plots": "test.gpkg", "Report": "r.html"}
    outputs = {label: folder / name for label, name in names.items()}
    run_model(models.path_of("lidar_to_estimate"), outputs, RADIUS=15, **values)
    return pd.DataFrame(rows_of(folder / "map.gpkg")).set_index("plot_id")


def test_the_mean_squared_height_predicts(vercors, data, tmp_path):
    stands = corrected(vercors, tmp_path)
    control = stands.loc["Verc-01-1", ["chm_count", "chm_mean", "chm_sq"]]
    assert list(control) == pytest.approx([705, 18.8759, 441.3166], rel=2e-3)

    squares = pd.read_csv(data / "vercors/plot_metrics.csv", index_col="plot_id").chm_sq
    plots = pd.DataFrame(rows_of(Path(vercors["PLOTS"]))).set_index("plot_id")
    line = np.polyfit(squares[plots.index], plots.c_t_ha, 1)
    assert stands.c_t_ha.mean() == pytest.approx(np.polyval(line, squares.mean()), rel=2e-3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [("-a_nodata none", "far below 0"), ("-scale 0 1 900 901", "looks like a surface model")],
)
def test_a_wrong_raster_is_refused(vercors, tmp_path, settings, cause):
    raster = tmp_path / "wrong.tif"
    gdal.Translate(str(raster), vercors["CANOPY"], options=settings)
    with pytest.raises(AssertionError, match=cause):
        corrected({**vercors, "CANOPY": str(raster)}, tmp_path)
    assert not (tmp_path / "map.gpkg").exists()
