"""Finds the lines of each `[[song]]` or `[[output]]`, with the comments that belong to it.

To a TOML library the comment above a section is the end of the section before. A new key would land
below that comment, and removing a section would take its neighbour's comment along.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .toml_text import is_valid


class Section(NamedTuple):
    """Indices of lines. A comment belongs to a section if no blank line stands between them."""

    start: int  # of the comments above the header
    header: int
    keys_end: int  # just after the last key
    end: int  # just after the comments below that
    spelling: str  # the header as it is written: another spelling would begin another list


def find_sections(lines: Sequence[str], name: str) -> list[Section]:
    """Empty if the list is written as an inline array. The lines must be valid TOML."""
    wanted = re.compile(rf"""\s*(\[\[\s*["']?{name}["']?\s*\]\])""", re.IGNORECASE)
    inner = re.compile(rf"""\s*\[\s*["']?{name}["']?\s*\.""", re.IGNORECASE)  # as [song.x]
    headers = [at for at in _headers(lines) if not inner.match(lines[at])]
    sections = []
    for header, following in pairwise([*headers, len(lines)]):
        if spelt := wanted.match(lines[header]):
            keys_end = 1 + max(at for at in range(header, following) if _has_content(lines[at]))
            start, end = _comments_above(lines, header), _comments_below(lines, keys_end)
            if end == following < len(lines):  # they are the next section's
                end = keys_end
            sections.append(Section(start, header, keys_end, end, spelt[1]))
    return sections


def _headers(lines: Sequence[str]) -> list[int]:
    """A line that opens with a bracket may also be the middle of a long string or array."""
    headers: list[int] = []
    for at, line in enumerate(lines):
        since = headers[-1] if headers else 0
        if line.lstrip().startswith("[") and is_valid("\n".join(lines[since:at])):
            headers.append(at)
    return headers


def _comments_above(lines: Sequence[str], header: int) -> int:
    start = header
    while start and _is_comment(lines[start - 1]):
        start -= 1
    return start or header  # those on the first lines are the file's own title


def _comments_below(lines: Sequence[str], end: int) -> int:
    while end < len(lines) and _is_comment(lines[end]):
        end += 1
    return end


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not _is_comment(line)
