"""Paints a plot away from the screen: on a page, or into an image."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QGraphicsScene

from altcore.reporting.elements import Plot
from altgui.plots.binding import GraphicsItem, PlotCurveItem
from altgui.plots.chart import Chart
from altgui.plots.style import PlotStyle, paper_style
from altgui.runtime.steps import finish

Zoom = list[list[float]]  # the visible part of the unit square: [[left, right], [bottom, top]]
_IMAGE_SCALE = 2


def painting(
    painter: QPainter, plot: Plot, area: QRectF, style: PlotStyle, zoom: Zoom | None = None
) -> Iterator[None]:
    """Paint as vectors, pausing halfway so that the window can breathe."""
    scene = QGraphicsScene()
    chart = Chart(plot, style)
    scene.addItem(chart)
    try:
        if zoom:
            chart.box.setRange(xRange=zoom[0], yRange=zoom[1], padding=0)
        chart.lay_out(area.width(), area.height())
        chart.box.prepareForPaint()
        # pyqtgraph sizes markers and pens in device pixels, whatever the painter's scale.
        options = {"antialias": True, "resolutionScale": painter.worldTransform().m11()}
        for item in chart.box.allChildren():
            if isinstance(item, GraphicsItem):
                item.setExportMode(True, options)
            if isinstance(item, PlotCurveItem):
                pen = item.opts["pen"]
                pen.setWidthF(pen.widthF() * options["resolutionScale"])
                item.setSegmentedLineMode("off")
        yield
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.render(painter, area, QRectF(0, 0, area.width(), area.height()))
        painter.restore()
    finally:
        scene.deleteLater()


def plot_image(plot: Plot, size: QSize, zoom: Zoom | None = None) -> QImage:
    """On white whatever the theme, since it is meant for a document or a slide."""
    image = QImage(size * _IMAGE_SCALE, QImage.Format.Format_RGB32)
    style = paper_style(13)
    image.fill(style.background)
    with QPainter(image) as painter:
        painter.scale(_IMAGE_SCALE, _IMAGE_SCALE)
        finish(painting(painter, plot, QRectF(0, 0, size.width(), size.height()), style, zoom))
    return image
