"""The file that `beatsync learn` writes. docs/reference/files.md describes it."""

import json
from pathlib import Path

from beatsync_pi._engine.core import Learnt
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import read_whole

from .fields import learnt_fields, learnt_of

VERSION = 1
LARGEST_MB = 1
_KEY = "beatsync_learnt"


def learnt_bytes(learnt: Learnt) -> bytes:
    fields = {_KEY: VERSION, **learnt_fields(learnt)}
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def read_learnt(path: Path) -> Learnt:
    content = read_whole(path, LARGEST_MB, "a learnt song")
    try:
        fields = json.loads(content)
        is_newer = fields[_KEY] > VERSION
    except (ValueError, TypeError, LookupError, RecursionError):
        raise UserError(f"{path} is not a learnt song, or it is damaged") from None
    if is_newer:
        raise UserError(f"{path} was learnt by a later release; update beatsync, or learn it again")
    try:
        return learnt_of(fields)
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
