"""TOML as typed in an editor meant for letters, and the line on which a key stands."""

import re
import tomllib
from bisect import bisect_left
from typing import Any

from .schema import Keys

_QUOTES = "\"\u201c\u201d\u201e\u00ab\u00bb'\u2018\u2019"
_ASSIGNMENT = re.compile(r"(\s*[\w-]+\s*=)(.*)")
_QUOTED = re.compile(rf"\s*[{_QUOTES}](.*?)[{_QUOTES}](\s*(?:#.*)?)")
_LOOKALIKES = str.maketrans("\u00a0\u202f\u3000\u2212\u2013", "   --")
_LONGEST_MENDED_LINE = 1000
_LONGEST_VALUE_LINES = 50


class TomlError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def mend(text: str) -> str:
    """Undoes smart quotes, smart dashes, hard spaces and `True`, on lines that they break."""
    return text if is_valid(text) else "\n".join(map(_mend_line, text.split("\n")))


def parse(text: str) -> dict[str, Any]:
    if text.startswith("{\\rtf"):
        raise TomlError(1, "this is rich text; in TextEdit, choose Format > Make Plain Text")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        lines = text.rstrip().split("\n")
        cause, _, place = str(error).rpartition(" (at ")
        placed = re.match(r"line (\d+)", place)
        line = min(int(placed[1]), len(lines)) if placed else len(lines)
        raise TomlError(line, _explain(cause, lines[line - 1])) from None
    except (RecursionError, ValueError):
        raise TomlError(1, "a value is nested too deeply, or is too long a number") from None


def line_of(text: str, keys: Keys) -> int:
    """tomllib keeps no positions, so this finds the shortest opening that holds the keys."""
    lines = text.split("\n")

    def holds_keys(line_count: int) -> bool:
        # An opening that ends inside a value is read on to the value's end.
        for end in range(line_count, line_count + _LONGEST_VALUE_LINES):
            if (table := _parsed("\n".join(lines[:end]))) is not None:
                return _holds(table, keys)
        return True

    return max(1, bisect_left(range(len(lines)), True, key=holds_keys))


def is_valid(text: str) -> bool:
    return _parsed(text) is not None


def _holds(value: Any, keys: Keys) -> bool:
    try:
        for key in keys:
            value = value[key]
    except LookupError:
        return False
    return True


def _parsed(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except (RecursionError, ValueError):
        return None


def _mend_line(line: str) -> str:
    if len(line) > _LONGEST_MENDED_LINE or is_valid(line):
        return line
    mended = line.translate(_LOOKALIKES)
    if assignment := _ASSIGNMENT.fullmatch(line):
        key, value = assignment[1].translate(_LOOKALIKES), assignment[2]
        if quoted := _QUOTED.fullmatch(value):
            inside = re.sub(r'\\?"', r'\\"', quoted[1])
            mended = f'{key} "{inside}"{quoted[2].translate(_LOOKALIKES)}'
        else:
            mended = re.sub(r"(?i)=\s*(true|false)\b", lambda word: word[0].lower(), mended)
    return mended if is_valid(mended) else line


def _explain(cause: str, line: str) -> str:
    """It never repeats the line, which may hold the PIN."""
    assignment = _ASSIGNMENT.fullmatch(line)
    value = assignment[2].partition("#")[0].strip() if assignment else ""
    if cause.startswith(("Cannot overwrite", "Cannot declare")):
        return "this is given twice; each song or output needs its own [[song]] or [[output]] line"
    if line.startswith("```"):
        return "this line of backquotes was copied with an example; remove it, and the last one"
    if assignment and not value:
        return "the value after = is missing"
    if re.fullmatch(r"-?\d+,\d+", value):
        return "write the number with a point, not a comma"
    if value and value[0] not in _QUOTES + "[{":
        return "the value must be a plain number, true or false, or text in quotes"
    if cause.startswith(("Illegal character '\\n'", "Unterminated string")):
        return "the closing quote is missing"
    if cause.startswith("Expected '='"):
        return "expected key = value; a comment must start with #"
    return cause[0].lower() + cause[1:]
