"""The [page] section of settings.toml."""

import re
from dataclasses import dataclass, field
from typing import Annotated

from beatsync_pi._engine.errors import UserError


def _pin(value: object) -> str:
    """Unlike other readers it never repeats the value, since mistakes are logged."""
    if not re.fullmatch(r"[0-9]{4,12}", digits := str(value).strip()):
        raise UserError("must be 4 to 12 digits")
    return digits


@dataclass(frozen=True)
class PageSettings:
    pin: Annotated[str | None, _pin] = field(default=None, repr=False)  # None: closed to Wi-Fi
