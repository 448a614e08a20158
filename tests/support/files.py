"""Writes input files without the product."""

import geopandas as gpd
import openpyxl
import pandas as pd

from support.tables import square


def frame(rows, shapes=None, crs="EPSG:2180"):
    shapes = shapes or [square(number) for number in range(len(rows))]
    return gpd.GeoDataFrame(pd.DataFrame(rows), geometry=gpd.GeoSeries.from_wkt(shapes), crs=crs)


def layer_file(path, rows, shapes=None, crs="EPSG:2180", **settings):
    frame(rows, shapes, crs).to_file(path, **settings)
    return path


def text_file(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
