"""The [takes] section of settings.toml."""

from dataclasses import dataclass
from typing import Annotated

from .values import flag


@dataclass(frozen=True)
class TakeSettings:
    audio: Annotated[bool, flag] = False
