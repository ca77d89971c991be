"""The outcome of one examination."""

from typing import NamedTuple


class Finding(NamedTuple):
    seen: str
    remedy: str | None = None  # None if all is well
