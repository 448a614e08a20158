"""The jobs outside QGIS: on DataFrames and GeoDataFrames, and as the command `standcarbon`."""
