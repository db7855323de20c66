"""Opens unpacked shapefiles in QGIS, whose own Python runs this, and draws them to qgis.png."""

import sys
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

application = QgsApplication([], False)
application.initQgis()
print(f"QGIS {Qgis.version()}")
folder = Path(sys.argv[1])
layers = [QgsVectorLayer(str(path), path.stem, "ogr") for path in sorted(folder.glob("*.shp"))]
for layer in layers:
    renderer = layer.renderer()
    styled = renderer.type() == "RuleRenderer"
    rules = [rule.label() for rule in renderer.rootRule().children()] if styled else "NO STYLE"
    print(f"{layer.name()}: {layer.crs().authid()}, {layer.featureCount()} features, {rules}")
settings = QgsMapSettings()
settings.setLayers(layers)
settings.setOutputSize(QSize(900, 700))
settings.setExtent(settings.fullExtent())
job = QgsMapRendererParallelJob(settings)
job.start()
job.waitForFinished()
job.renderedImage().save(str(folder / "qgis.png"))
