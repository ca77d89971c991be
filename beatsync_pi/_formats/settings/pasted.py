"""Songs from a list as people paste it: lines from a notes app, or rows from a spreadsheet.

A number is taken for a tempo only where it is set apart from the name, so that "Route 66" stays
whole. Whatever is left out is said, and the page shows the result before it is added.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM
from beatsync_pi._engine.errors import UserError

from .set_list import MOST_SONGS, ListedSong
from .song_editing import read_song
from .values import LONGEST_TEXT, shown

MOST_LINES = 2 * MOST_SONGS
_LONGEST_LINE = 4 * LONGEST_TEXT

_TITLES = {
    "name": r"(?:song|track)s?(?: ?(?:name|title))?|name|title|tune",
    "bpm": r"bpm|tempo(?: \(?bpm\)?)?",
    "meter": r"meter|metre|time ?sig(?:nature|\.)?|signature",
    "program": r"program(?: change)?|pc",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\ufffc\u00ad"))
_BULLET = re.compile(
    r"(?:[-*+\u2013\u2014]\s+|[\u2022\u25e6\u25aa\u00b7\u2610-\u2612\u2713\uf0b7]\s*"
    r"|\[[ xX]?\]\s*)+"
)
_NUMBERING = re.compile(r"(?:#?[0-9]{1,3}(?:\)|[.:](?![0-9])|\s+[-\u2013]\s)|#[0-9]{1,3}\s)\s*")
_HEADING = re.compile(
    r"(?i)#+ .*|[\W_]*(?:set ?list\b.*|set ?(?:[0-9]|one|two|three|i{1,3})"
    r"|(?:1st|2nd|3rd|first|second|third) set|encores?|break|interval)[\W_]*"
)
_TEMPO = r"(?P<bpm>[0-9]{2,3}(?:[.,][0-9]{1,6})?)"
_METER = r"(?P<meter>[0-9]{1,2} ?/ ?(?:[248]|16))"
_APART = r"(?:\s[-\u2013]\s|[,;:|@(\[=~\u2014]|\s\s)"
_LAST_DETAIL = [  # each finds one at the end of a line
    re.compile(rf"(?i){pattern}[\s)\]]*$")
    for pattern in (
        rf"(?:{_APART}|\s)\s*{_METER}",
        rf"(?:{_APART}|\s)\s*{_TEMPO}\s*bpm",
        rf"(?:{_APART}|\s)\s*(?:bpm|tempo|\u2669)[\s:=]*{_TEMPO}",
        rf"(?<![0-9])(?:{_APART})\s*{_TEMPO}",
        # After a name that ends in a digit, a bare comma or colon sets nothing apart.
        rf"(?<=[0-9])(?:\s[-\u2013]\s|[,;]\s|\s[(\[@])\s*{_TEMPO}",
    )
]
_DATE = re.compile(r"(?i)[0-9]{1,2}[-.] ?[a-z]{3}|[a-z]{3}-[0-9]{1,2}|[0-9]+([-/.])[0-9]+\1[0-9]+")

Values = dict[str, object]


class Pasted(NamedTuple):
    songs: list[ListedSong]
    notes: list[str]  # on what was left out


def read_pasted(text: str) -> Pasted:
    lines = text.translate(_INVISIBLE).replace("\u00a0", " ").splitlines()
    lines = [line for line in lines if line.strip()]
    if len(lines) > MOST_LINES or any(len(line) > _LONGEST_LINE for line in lines):
        raise UserError(f"paste at most {MOST_SONGS} songs, one to a line")
    pasted = Pasted([], [])
    rows = _rows(lines)
    titled = next((at for at, row in enumerate(rows) if _is_titles(row, at)), None)
    columns = {} if titled is None else _columns(rows[titled])
    for at, row in enumerate(rows):
        words = [cell for cell in row if any(each.isalnum() or ord(each) > 0xFFFF for each in cell)]
        if not words or (columns and _columns(row) == columns):
            continue
        if at < (titled or 0) or _is_heading(words):
            pasted.notes.append(f"{shown(words[0])} is taken for a heading")
        else:
            _add(pasted, _by_title(row, columns) if columns else _by_look(words))
    if len(pasted.songs) > MOST_SONGS:
        raise UserError(f"that is {len(pasted.songs)} songs; a set list may have {MOST_SONGS}")
    return pasted


def _is_heading(cells: Sequence[str]) -> bool:
    if len(cells) > 1:
        return cells[0].casefold().rstrip(":") == "total"
    return _HEADING.fullmatch(cells[0]) is not None


def _rows(lines: Sequence[str]) -> list[list[str]]:
    """Names have commas of their own, so only a true table is cut at them."""

    def cut(delimiter: str) -> list[list[str]]:
        source = io.StringIO("\n".join(lines))
        try:
            rows = list(csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:  # its quotes belong to the names
            rows = [line.split(delimiter) for line in lines]
        return [[" ".join(cell.split()) for cell in row] for row in rows]

    tables = {delimiter: cut(delimiter) for delimiter in "\t|;,"}
    for rows in tables.values():
        if any(_is_titles(row, 0) for row in rows if len(row) > 1):
            return rows
    if any("\t" in line for line in lines):
        return tables["\t"]
    for rows in tables.values():
        wide = [row for row in rows if len(row) > 1]
        is_even = len(wide) == len(rows) > 1 and len({len(row) for row in wide}) == 1
        has_tempos = any(_tempo(cell) for row in wide for cell in row)
        if is_even and has_tempos:
            return rows
    return [[line.strip()] for line in lines]


def _columns(row: Sequence[str]) -> dict[str, int]:
    return {
        key: at
        for at, cell in reversed(list(enumerate(row)))
        for key, title in _TITLES.items()
        if re.fullmatch(title, cell.strip("*_: "), re.IGNORECASE)
    }


def _is_titles(row: Sequence[str], at: int) -> bool:
    """Further down, a lone "Title" is more likely a song."""
    columns = _columns(row)
    return "name" in columns and (at == 0 or len(columns) > 1) and not any(map(_tempo, row))


def _by_title(row: Sequence[str], columns: dict[str, int]) -> Values:
    cells = {key: row[at] for key, at in columns.items() if at < len(row)}
    values: Values = {"name": cells.pop("name", "") or None}
    for key, cell in cells.items():
        if cell.strip("-\u2013\u2014?"):
            values[key] = cell.lstrip("'") if key == "meter" else _number(cell) or cell
    return values


def _by_look(cells: list[str]) -> Values:
    if len(cells) > 1 and re.fullmatch(r"#?[0-9]{1,3}[.)]?", cells[0]) and not _tempo(cells[1]):
        cells = cells[1:]
    values = _from_line(cells[0])
    for cell in cells[1:]:
        if bpm := _tempo(cell):
            values.setdefault("bpm", bpm)
        elif re.fullmatch(_METER, cell) or _DATE.fullmatch(cell):
            values.setdefault("meter", cell)
    return values


def _from_line(line: str) -> Values:
    for opening in (_BULLET, _NUMBERING):
        if (found := opening.match(line)) and line[found.end() :].strip():
            line = line[found.end() :]
    values: Values = {}
    for pattern in _LAST_DETAIL * 2:  # the two details may come in either order
        if (found := pattern.search(line)) and (
            name := line[: found.start()].rstrip(" -\u2013\u2014,;:|@([=")
        ):
            ((key, written),) = found.groupdict().items()
            value = _tempo(written) if key == "bpm" else written
            if value and key not in values:
                line, values[key] = name, value
    return {"name": line + ")" * (line.count("(") > line.count(")")), **values}


def _number(cell: str) -> float | None:
    with suppress(ValueError):
        bare = re.sub(r"(?i)bpm|[~\s]", "", unicodedata.normalize("NFKC", cell))
        return float(bare.replace(",", "."))
    return None


def _tempo(cell: str) -> float | None:
    number = _number(cell)
    return number if number and MIN_BPM <= number <= MAX_BPM else None


def _add(pasted: Pasted, values: Values) -> None:
    """A song is not lost for one detail that is wrong."""
    name = values.pop("name")
    try:
        read_song({"name": name})
    except UserError as error:
        pasted.notes.append(f"a line is left out: its {error}")
        return
    good = {"name": name}
    for key, value in values.items():
        try:
            read_song({"name": name, key: value})
            good[key] = value
        except UserError as error:
            was_meter = key == "meter" and _DATE.fullmatch(str(value))
            hint = "; the spreadsheet has made a date of it" if was_meter else ""
            pasted.notes.append(f"{shown(name)}: {error}{hint}")
    pasted.songs.append(read_song(good))
