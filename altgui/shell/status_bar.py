"""Messages, and the progress of the newest job with its Cancel button."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QProgressBar, QStatusBar

from altgui.runtime.other_programs import open_outside
from altgui.runtime.steps import Steps
from altgui.runtime.worker import Worker
from altgui.ui.widgets import button, label

_MESSAGE_MILLISECONDS, _OFFER_MILLISECONDS = 8000, 30_000


class StatusBar(QStatusBar):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self.activity = label(wrap=False)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(180, 10)
        self.cancel_button = button("Cancel", self.cancel)
        self.open_button, self._offered = button("Open it", self._open), QUrl()
        for widget in (self.open_button, self.activity, self.progress, self.cancel_button):
            self.addPermanentWidget(widget)
        # The same height with and without the button, so that the page above does not jump.
        self.setFixedHeight(self.sizeHint().height())
        self.open_button.hide()
        self.messageChanged.connect(self.open_button.hide)
        # In a turn of its own: a progress bar that moves has the whole window painted at once.
        steps = Steps(self)
        worker.changed.connect(lambda: steps.soon(self._refresh))
        self._refresh()

    def say(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MILLISECONDS)

    def offer(self, text: str, path: Path) -> None:
        """For as long as the message stays, a button opens the file or folder."""
        self.showMessage(text, _OFFER_MILLISECONDS)
        self._offered = QUrl.fromLocalFile(path)
        self.open_button.show()

    def _open(self) -> None:
        if not open_outside(self._offered):
            self.say(f"This computer has no program for {self._offered.toLocalFile()}")

    def cancel(self) -> None:
        if job := self._worker.on_show():
            self._worker.cancel(job[0])
            self.say("Cancelled.")

    def _refresh(self) -> None:
        job = self._worker.on_show()
        for widget in (self.activity, self.progress, self.cancel_button):
            widget.setVisible(job is not None)
        if job is not None:
            _, activity, fraction = job
            self.activity.setText(activity)
            self.progress.setMaximum(100 if fraction > 0 else 0)
            self.progress.setValue(round(100 * min(fraction, 1)))
