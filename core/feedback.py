"""How a calculation talks to whoever runs it."""

from __future__ import annotations

from collections.abc import Sequence


class Feedback:
    """Keeps the log. A front end overrides the methods to show it instead."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def info(self, message: str) -> None:
        self.lines.append(message)

    def warning(self, message: str) -> None:
        self.lines.append(f"Warning: {message}")

    def progress(self, fraction: float) -> None:
        """Called between blocks of work. Raise here to cancel."""


def listing(items: Sequence[str], most: int = 40) -> str:
    """Items for a message, cut short where they would flood it."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
