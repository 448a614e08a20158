"""The formats of outputs, by extension."""

SEPARATORS = {".csv": ",", ".tsv": "\t"}
DRIVERS = {
    ".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf",
    ".xlsx": "XLSX", ".ods": "ODS", ".dbf": "ESRI Shapefile",
}  # fmt: skip
ALL = (*DRIVERS, *SEPARATORS)
WITHOUT_GEOMETRY = (".xlsx", ".ods", ".dbf", *SEPARATORS)
APPENDABLE = (".gpkg",)
OPTIONS = {".fgb": {"SPATIAL_INDEX": "NO"}}
"""Its index would reorder the rows, and drop those with no shape."""
SHEET_ROWS = 1_048_575
