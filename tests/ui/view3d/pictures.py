"""Pictures as arrays."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter


def pixels(image):
    """(height, width, 4) integers: red, green, blue and alpha."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)


def painted(width, height, paint):
    """A clear image after `paint(painter, rect)`."""
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        paint(painter, QRectF(image.rect()))
    return image


def changed(before, after):
    """How many pixels differ clearly between two images."""
    return int((np.abs(pixels(before) - pixels(after)).max(axis=-1) > 16).sum())
