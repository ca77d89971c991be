"""The [page] section of settings.toml."""

from dataclasses import dataclass
from typing import Annotated

from .values import text


@dataclass(frozen=True)
class Page:
    pin: Annotated[str | None, text] = None  # None: closed to Wi-Fi
