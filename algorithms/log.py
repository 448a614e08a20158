"""The log, the progress bar and Cancel."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback

from ..core.feedback import Feedback


class CancelledError(Exception):
    pass


class Log(Feedback):
    """The core's feedback, shown in Processing. Each step fills a part of the progress bar."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__()
        self._feedback = feedback
        self._span = (0.0, 0.0)

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warning(self, message: str) -> None:
        self._feedback.pushWarning(message)

    def step(self, up_to_percent: float) -> None:
        self._span = (self._span[1], up_to_percent)
        self.progress(0)

    def progress(self, fraction: float) -> None:
        if self._feedback.isCanceled():
            raise CancelledError
        start, end = self._span
        self._feedback.setProgress(start + min(fraction, 1) * (end - start))
