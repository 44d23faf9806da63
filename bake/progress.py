"""How long work tells its caller where it is."""

from collections.abc import Callable
from typing import TypeAlias

Report: TypeAlias = Callable[[int, int, str], None]  # steps done, steps in all, and the latest step's name


def silent(done: int, total: int, label: str) -> None:
    """The default `Report`."""
