"""The ways in which a marker's time is written, and why some cannot be used."""

import math
import re
from pathlib import Path

from beatsync_pi._engine.errors import UserError

# Spreadsheet errors such as #N/A are not comments. Audacity puts frequencies after a backslash.
_COMMENT = re.compile(r"""[\s"']*(#(?!N/A|[A-Z/0]+[!?])|%|//|\\)""")
_TIME = re.compile(
    r"(?:(?:([0-9]{1,2}):)?([0-9]{1,4}):)?"
    r"([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) ?s?"
)
_UNCONVERTIBLE = {
    "is in timecode frames, with no frame rate that can be used": re.compile(
        r"[0-9]{2}[:;][0-9]{2}[:;][0-9]{2}[:;][0-9]{2}"
    ),
    "is in bars and beats, which do not say when they were played": re.compile(
        r"(?i)[0-9]\.[0-9]{1,2}\.[0-9]|[0-9]\| ?[0-9]{1,2}(?![0-9.,:])|bars and beats"
        r"|(?:^|\t) *[0-9]{1,4}(?: +[0-9]{1,3}){3} *(?:\t|$)"
    ),
    "is in samples, with no sample rate": re.compile(r"(?i)\bsamples\b"),
}


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def parse_seconds(field: str) -> float:
    """Reads 62.5, 62,5 or 1:02.5. Anything else is NaN."""
    if not (time := _TIME.fullmatch(field.strip('" ').replace(",", "."))):
        return math.nan
    hours, minutes, seconds = (float(part or 0) for part in time.groups())
    return 3600 * hours + 60 * minutes + seconds


def unconvertible(line: str) -> str | None:
    return next((why for why, pattern in _UNCONVERTIBLE.items() if pattern.search(line)), None)


def no_time_error(path: Path, number: int, line: str) -> UserError:
    why = unconvertible(line)
    cause = f"{why}; export it in seconds or minutes:seconds" if why else "has no time in seconds"
    return UserError(f"{path}, line {number}: {line[:40]!r} {cause}")
