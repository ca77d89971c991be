"""The two sounds that a soundcheck has taught on one input."""

from dataclasses import dataclass
from typing import Annotated

from beatsync_pi._engine.core import Timbre
from beatsync_pi._engine.core.timbre import BANDS, FLOOR_DB
from beatsync_pi._engine.errors import UserError

from .values import number

_share_db = number(FLOOR_DB, 0)


def _timbre(value: object) -> Timbre:
    if not isinstance(value, list) or len(value) != BANDS:
        raise UserError(f"must be a list of {BANDS} numbers, as the soundcheck writes it")
    return tuple(map(_share_db, value))


@dataclass(frozen=True)
class SoundSettings:
    kick_db: Annotated[Timbre, _timbre]
    snare_db: Annotated[Timbre, _timbre]
