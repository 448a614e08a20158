"""Makes layers, and runs algorithms on them as the toolbox does."""

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt, QVariant

from support.tables import square

_TYPES = {str: "string", int: "integer", float: "double"}


def layer(rows, shapes=None, kind="Polygon", crs="EPSG:2180"):
    names = list(dict.fromkeys(name for row in rows for name in row))
    types = [next((type(r[n]) for r in rows if r.get(n) is not None), float) for n in names]
    fields = "".join(f"&field={name}:{_TYPES[t]}" for name, t in zip(names, types))
    result = QgsVectorLayer(f"{kind}?crs={crs}{fields}", "plan", "memory")
    features = []
    for number, row in enumerate(rows):
        feature = QgsFeature(result.fields())
        feature.setAttributes([row.get(name) for name in names])
        if kind != "None" and (wkt := shapes[number] if shapes else square(number)):
            feature.setGeometry(QgsGeometry.fromWkt(wkt))
        features.append(feature)
    assert result.dataProvider().addFeatures(features)[0]
    return result


def save(source, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    options.fileEncoding = "UTF-8"
    context = QgsProject.instance().transformContext()
    assert QgsVectorFileWriter.writeAsVectorFormatV3(source, str(path), context, options)[0] == 0
    return path


def records(source):
    if not isinstance(source, QgsVectorLayer):
        source = QgsVectorLayer(str(source))
    assert source.isValid()
    names = source.fields().names()
    return [
        {n: None if isinstance(v, QVariant) else v for n, v in zip(names, feature.attributes())}
        for feature in source.getFeatures()
    ]


class Log(QgsProcessingFeedback):
    DIRECT = Qt.ConnectionType.DirectConnection

    def __init__(self):
        super().__init__()
        self.text, self.warnings, self.steps, self.lines = "", "", [], []
        self.progressChanged.connect(self.steps.append)

    def pushInfo(self, message):
        self.text += message + "\n"
        self.lines += [] if message.startswith("Results: {") else [message]

    def pushWarning(self, message):
        self.warnings += message + "\n"
        self.lines.append(f"Warning: {message}")


def run(algorithm, log=None, context=None, load=False, **parameters):
    """Without a context, Processing makes its real one, which stops at bad polygons."""
    import processing

    values = {k: str(v) if hasattr(v, "suffix") else v for k, v in parameters.items()}
    runner = processing.runAndLoadResults if load else processing.run
    values = {"OUTPUT": "TEMPORARY_OUTPUT", **values}
    return runner(f"standcarbon:{algorithm}", values, feedback=log or Log(), context=context)


def run_model(path, outputs, **values):
    """`outputs` by their labels, since the parameters' names differ between versions of QGIS."""
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    assert model.validate() == (True, [])
    keys = {d.description(): d.name() for d in model.destinationParameterDefinitions()}
    values |= {keys[label]: str(file) for label, file in outputs.items()}
    log = Log()
    assert model.run(values, QgsProcessingContext(), log)[1], log.textLog()
    return log


def in_a_worker(algorithm, log=None, **values):
    """As the dialog runs it."""
    context, log, done = QgsProcessingContext(), log or Log(), []
    context.setProject(QgsProject.instance())
    found = QgsApplication.processingRegistry().algorithmById(f"standcarbon:{algorithm}")
    task = QgsProcessingAlgRunnerTask(found, values, context, log)
    task.executed.connect(lambda ok, results: done.append(results))
    QgsApplication.taskManager().addTask(task)
    while not done:
        QgsApplication.processEvents()
    return done[0]
