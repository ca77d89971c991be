"""A file as a release that reads only version 1 can read it, with nothing lost.

Such a release refuses a key that it does not know. So each newer key is put in a marked comment,
directly below its section's header, where that release's own edits carry it along. A newer value
gives way to the nearest old one, and follows it in a marked comment. Reading restores both.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from .toml_text import is_valid
from .values import plain

MARK = "#version-2: "

_IMPLIED = "in place of the chart, "
_KEYS = {  # by section; never add to these
    "": "version tracker",
    "song": "name meter bpm start responsiveness program",
    "audio": "device rate_hz period_frames kick snare kick_gain_db snare_gain_db",
    "midi_drums": "port",
    "output": "port profile offset_ms feedback_port channel coarse_cc fine_cc notes",
    "switches": "count reset nudge_back nudge_forward pressed pull",
    "controller": "port count reset nudge_back nudge_forward momentary",
    "display": "driver bus upside_down i2c_port i2c_address spi_port spi_device dc_pin reset_pin",
    "takes": "audio",
    "page": "pin",
}
# Two bars of 7/8 are one of 7/4, and both give their tempo in quarter notes.
_STAND_INS = {
    ("version", "2"): "1",
    ("tracker", "davies"): '"rivals"',
    ("meter", "5/8"): '"5/4"',
    ("meter", "7/8"): '"7/4"',
}
_HEADER = re.compile(r"\s*\[+\s*(?P<outer>[^].]*?)\s*(?:\.\s*(?P<inner>[^]]*?)\s*)?\]+(?P<rest>.*)")


def as_version_1(text: str, implied: Sequence[Sequence[str]] = ()) -> str:
    """The text must have no mistakes. It is returned as it is if it has nothing newer.

    `implied` has lines to add to each song, for the older release only.
    """
    if _is_version_1(tomllib.loads(text)):
        return text
    marked = _marked(text, implied)
    if is_valid(marked) and _is_version_1(tomllib.loads(marked)):
        return marked
    import tomlkit  # only for sections that are written inline, which cannot hold comments

    as_written = "".join(f"# {line}\n" for line in text.splitlines() if "#" in line)
    return _marked(f"{as_written}\n{tomlkit.dumps(tomllib.loads(text))}", implied)


def restored(text: str) -> str:
    if MARK not in text:
        return text
    return "\n".join(line for line in map(_restored_line, text.split("\n")) if line is not None)


def without_newer_keys(marked: str) -> str:
    return "\n".join(line for line in marked.split("\n") if not line.startswith(MARK))


def _restored_line(line: str) -> str | None:
    visible, mark, newer = line.partition(MARK)
    if not mark or visible.lstrip().startswith("#"):
        return line
    if not visible.strip():
        return newer
    statement = newer.removeprefix(_IMPLIED)
    if not (is_valid(visible) and is_valid(statement)):
        return line
    if tomllib.loads(_with_stand_in(statement) or statement) != tomllib.loads(visible):
        return visible.rstrip()  # it was changed under the older release, and stays changed
    return newer if newer == statement else None


def _marked(text: str, implied: Sequence[Sequence[str]]) -> str:
    additions = iter(implied)
    top: list[str] = []
    lines: list[str] = []
    sections = [(top, lines)]  # of each: its header and marked lines, and then the rest
    head, section, prefix = top, "", ""
    for statement in _statements(text):
        if header := _HEADER.fullmatch(statement):
            outer = plain(header["outer"].strip("\"'"))
            if header["inner"] or outer not in _KEYS:  # its keys are marked under their full names
                prefix = f"{header['inner'] or header['outer']}."
                head = head if header["inner"] else top
                lines += filter(None, [header["rest"].strip()])
            else:
                section, prefix = outer, ""
                sections.append((head := [statement], lines := []))
                for each in next(additions, ()):
                    lines.append(f"{_with_stand_in(each) or each}  {MARK}{_IMPLIED}{each}")
        elif (table := tomllib.loads(statement)) and (prefix or not _has_old_keys(table, section)):
            head += (MARK + line for line in (prefix + statement.lstrip()).split("\n"))
        elif "\n" not in statement and (stand_in := _with_stand_in(statement)):
            lines.append(f"{stand_in}  {MARK}{statement}")
        else:
            lines.append(statement)
    top += [""] * bool(top)  # or they would count as the comment above the first section
    return "\n".join(line for head, lines in sections for line in (*head, *lines))


def _statements(text: str) -> Iterator[str]:
    """Each line, or the several of a long value."""
    lines: list[str] = []
    for line in text.split("\n"):
        lines.append(line)
        could_end = len(lines) == 1 or any(closing in line for closing in "]}\"'")
        if could_end and is_valid(statement := "\n".join(lines)):
            yield statement
            lines = []


def _with_stand_in(statement: str) -> str | None:
    for key, value in tomllib.loads(statement).items():
        if stand_in := _stand_in(key, value):
            return f"{statement.partition('=')[0]}= {stand_in}"
    return None


def _stand_in(key: str, value: object) -> str | None:
    word = plain(str(value)).replace("_", "").removesuffix(".0").lstrip("0")
    return _STAND_INS.get((plain(key), word))


def _has_old_keys(table: dict[str, Any], section: str) -> bool:
    """Whether a statement gives an old key. One that gives a whole section is left as it is."""
    ((key, value),) = table.items()
    if section or plain(key) not in _KEYS:
        return plain(key) in _KEYS[section].split()
    is_dotted = isinstance(value, dict) and len(value) == 1
    return not is_dotted or _has_old_keys(value, plain(key))


def _is_version_1(table: dict[str, Any], section: str = "") -> bool:
    for key, value in table.items():
        if not section and plain(key) in _KEYS:
            tables = value if isinstance(value, list) else [value]
            if not all(_is_version_1(each, plain(key)) for each in tables):
                return False
        elif plain(key) not in _KEYS[section].split() or _stand_in(key, value):
            return False
    return True
