"""What a marker's name means. Any that is not listed here names a section."""

import re
import unicodedata

from beatsync_pi._engine.core.chart import LONGEST_SECTION_NAME

HOLD, END = "hold", "end"

# Some DAWs number their markers to tell them apart. Reaper's own are =START and =END.
_HOLD = re.compile(r"\W*(hold|fermata|\U0001d110)[\W\d]*", re.IGNORECASE)
_END = re.compile(r"\W*(end|the end|song end|end of song)\W*", re.IGNORECASE)
_FIRST_DOWNBEAT = re.compile(r"bar 1|=start", re.IGNORECASE)


def is_hold(name: str) -> bool:
    return bool(_HOLD.fullmatch(name))


def is_end(name: str) -> bool:
    return bool(_END.fullmatch(name))


def is_first_downbeat(name: str) -> bool:
    return bool(_FIRST_DOWNBEAT.fullmatch(name))


def tidy_name(text: str) -> str:
    """On one line, with no control characters, and cut to the longest that a section may have."""
    start = unicodedata.normalize("NFC", text.strip()[: 4 * LONGEST_SECTION_NAME])
    shown = (" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in start)
    return " ".join("".join(shown).split())[:LONGEST_SECTION_NAME].rstrip()
