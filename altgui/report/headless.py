"""A Qt application for writing a PDF where there may be no display."""

import os
import sys
from collections.abc import Mapping
from pathlib import PureWindowsPath

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QApplication


def application() -> QCoreApplication:
    if (running := QApplication.instance()) is not None:
        return running
    os.environ.update(environment(sys.platform, os.environ))
    return QApplication([])


def environment(platform: str, current: Mapping[str, str]) -> dict[str, str]:
    """Windows' own plugin needs no display, and knows the fonts; the offscreen one must be told."""
    if platform != "win32":
        return {"QT_QPA_PLATFORM": "offscreen"}
    fonts = PureWindowsPath(current.get("WINDIR", "C:/Windows"), "Fonts")
    return {"QT_QPA_FONTDIR": current.get("QT_QPA_FONTDIR", str(fonts))}
