"""The forestry, free of QGIS and of geometry.

Nothing is imported here. The declarations (`inputs`, `options`, `fields`, `flags`, `errors`,
`feedback`) need only the standard library, so that QGIS can build its dialogs without pandas.
"""
