"""What a job asks of QGIS or of geopandas, with all that the two have in common."""
