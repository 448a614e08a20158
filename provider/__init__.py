"""The plugin as QGIS meets it: the entry point, the Processing provider and the map style."""
