"""Draws the sample railway with the styles stored in its GeoPackage. docs/qgis.md says how to run it."""

import sys

from qgis.core import (
    QgsApplication,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter

TOP_DOWN = ["findings", "products", "referents", "stations", "rails", "alignments", "horizontal_segments"]
WIDTH, DPI = 900, 96
OVERVIEW_HEIGHT, DETAIL_HEIGHT = 460, 220
METRES_IN_INCH = 0.0254


def open_layer(path: str, name: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
    if not layer.isValid() or layer.renderer().type() != "RuleRenderer":
        sys.exit(f"{path} has no styled layer {name}; convert with --styles")
    return layer


def draw(layers: list[QgsVectorLayer], centre: QgsPointXY, scale: int, height: int) -> QImage:
    pixel = scale * METRES_IN_INCH / DPI
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setOutputSize(QSize(WIDTH, height))
    settings.setOutputDpi(DPI)
    settings.setExtent(QgsRectangle.fromCenterAndSize(centre, WIDTH * pixel, height * pixel))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    image = QImage(WIDTH, height, QImage.Format_RGB32)
    painter = QPainter(image)
    QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
    painter.setPen(QColor("grey"))
    painter.drawRect(0, 0, WIDTH - 1, height - 1)
    painter.drawText(10, 20, f"1:{scale:,}")
    painter.end()
    return image


def draw_legend(painter: QPainter, segments: QgsVectorLayer) -> None:
    kinds = segments.uniqueValues(segments.fields().indexOf("kind"))
    rules = [rule for rule in segments.renderer().rootRule().children() if rule.label() in kinds]
    for row, rule in enumerate(rules):
        top = 44 + 20 * row
        painter.fillRect(12, top, 28, 5, rule.symbol().color())
        painter.drawText(48, top + 8, rule.label())


def render(path: str, picture: str) -> None:
    layers = {name: open_layer(path, name) for name in TOP_DOWN}
    station = next(layers["stations"].getFeatures("label = '13+900.000'")).geometry().asPoint()
    middle = layers["alignments"].extent().center()
    image = QImage(WIDTH, OVERVIEW_HEIGHT + DETAIL_HEIGHT, QImage.Format_RGB32)
    painter = QPainter(image)
    painter.drawImage(0, 0, draw(list(layers.values()), middle, 12_000, OVERVIEW_HEIGHT))
    painter.drawImage(0, OVERVIEW_HEIGHT, draw(list(layers.values()), station, 600, DETAIL_HEIGHT))
    draw_legend(painter, layers["horizontal_segments"])
    painter.end()
    if not image.save(picture):
        sys.exit(f"{picture} cannot be written")


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    render(sys.argv[1], sys.argv[2])
