"""Songs from a list as people paste it: lines from a notes app, or rows from a spreadsheet.

Whatever is left out is said, and so is every song that gets no tempo. The page shows the result
before it is added.
"""

import csv
import io
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError

from .pasted_line import Values, number_in, read_cells, read_line, tempo_in
from .set_list import MOST_SONGS, ListedSong
from .song_editing import read_song
from .values import LONGEST_TEXT, shown

MOST_LINES = 2 * MOST_SONGS
_LONGEST_LINE = max(4 * LONGEST_TEXT, 2000)  # an export has many columns

_TITLES = {  # the likeliest first
    "name": (
        r"(?:song|track)[ _]?(?:name|title)|title|titel|titre|t[ií]tulo|titolo|tytuł|曲名",
        r"songs?|tune|lied|stück|chanson|morceau|canci[oó]n|tema|m[uú]sica|brano|canzone|låt",
        r"name|nom|nombre|nome|naam|namn|navn|название|песня",
        r"tracks?|item|nummer",
    ),
    "bpm": (r"(?:.*[ (_])?bpm\)?", r"(?:song )?tempo|ppm|andamento|темп|テンポ", r"speed|click"),
    "meter": (
        r"(?:arrangement.* )?(?:meter|metre|time[ _]?sig(?:nature|\.)?)|signature|sig",
        r"takt(?:art)?|mesure|comp[aá]s|compasso|maat(?:soort)?|metrum|metro|размер|拍子",
    ),
    "program": (r"program(?: change)?|pc",),
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\ufffc\u00ad"))
_HEADING = re.compile(
    r"(?i)#+ .*|[\W_]*(?:set ?list\b.*|set ?(?:[0-9]|one|two|three|i{1,3})"
    r"|(?:1st|2nd|3rd|first|second|third) set|encores?|break|interval)[\W_]*"
)
_DATE = re.compile(r"(?i)[0-9]{1,2}[-.] ?[a-z]{3}|[a-z]{3}-[0-9]{1,2}|[0-9]+([-/.])[0-9]+\1[0-9]+")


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
    songs = []
    for at, row in enumerate(rows):
        words = [cell for cell in row if any(each.isalnum() or ord(each) > 0xFFFF for each in cell)]
        if not words or (columns and _columns(row) == columns and _is_titles(row, 0)):
            continue
        if at < (titled or 0) or _is_heading(words):
            pasted.notes.append(f"{shown(words[0])} is taken for a heading")
        else:
            songs.append(row if columns else words)
    for values in [_by_title(row, columns) for row in songs] if columns else _by_look(songs):
        _add(pasted, values)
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
        has_tempos = any(tempo_in(cell) for row in wide for cell in row)
        in_brackets = any(cell.count("(") != cell.count(")") for row in wide for cell in row)
        if is_even and has_tempos and not in_brackets:
            return rows
    return [[line.strip()] for line in lines]


def _columns(row: Sequence[str]) -> dict[str, int]:
    return {
        key: at
        for key, titles in _TITLES.items()
        for title in reversed(titles)
        for at, cell in reversed(list(enumerate(row)))
        if re.fullmatch(title, cell.strip("*_: "), re.IGNORECASE)
    }


def _is_titles(row: Sequence[str], at: int) -> bool:
    """Further down, a lone "Title" is more likely a song."""
    columns = _columns(row)
    return "name" in columns and (at == 0 or len(columns) > 1) and not any(map(tempo_in, row))


def _by_title(row: Sequence[str], columns: dict[str, int]) -> Values:
    cells = {key: row[at] for key, at in columns.items() if at < len(row)}
    name = cells.pop("name", "")
    values: Values = read_line(name) if name and len(columns) == 1 else {"name": name or None}
    # A column titled "Time" holds meters in one list and lengths in another.
    others = [cell for at, cell in enumerate(row) if at not in columns.values()]
    if "meter" not in columns and len(found := [c for c in others if _is_usual_meter(c)]) == 1:
        values["meter"] = found[0]
    for key, cell in cells.items():
        if cell.strip("-\u2013\u2014?"):
            values[key] = cell.lstrip("'") if key == "meter" else number_in(cell) or cell
    return values


def _is_usual_meter(cell: str) -> bool:
    return re.fullmatch(r"[2-7]/4|(?:[5-79]|12)/8", cell) is not None


def _by_look(rows: list[list[str]]) -> list[Values]:
    songs = []
    for name, *cells in _name_first(rows):
        values = {**read_line(name), **read_cells(cells)}
        for cell in cells:
            if _DATE.fullmatch(cell):
                values.setdefault("meter", cell)
        songs.append(values)
    return songs


def _name_first(rows: list[list[str]]) -> list[list[str]]:
    """A number may be a song's name, so only the whole list shows what a leading one is."""
    if len(rows) > 1 and all(
        row[0].lstrip("0").startswith(f"{n} ") for n, row in enumerate(rows, 1)
    ):
        return [[row[0].partition(" ")[2].lstrip("-\u2013| "), *row[1:]] for row in rows]
    led = [row for row in rows if len(row) > 1 and re.fullmatch(r"#?[0-9.]{1,6}\)?", row[0])]
    numbers = [number_in(row[0].strip("#.)")) or 0 for row in led]
    counts = numbers == [1] or any(b == a + 1 for a, b in pairwise(numbers))
    if counts or len(led) == len(rows) > 1:
        are_tempos = not counts and not any("bpm" in read_cells(row[1:]) for row in led)
        return [
            row[1:] + row[:1] * are_tempos
            if row in led and not (len(row) == 2 and tempo_in(row[1]))
            else row
            for row in rows
        ]
    return rows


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
        if key == "bpm" and isinstance(value, str):
            pasted.notes.append(f"{shown(name)}: the tempo {shown(value)} is not one number")
            continue
        try:
            read_song({"name": name, key: value})
            good[key] = value
        except UserError as error:
            was_meter = key == "meter" and _DATE.fullmatch(str(value))
            hint = "; the spreadsheet has made a date of it" if was_meter else ""
            pasted.notes.append(f"{shown(name)}: {error}{hint}")
    if "bpm" not in values:
        pasted.notes.append(f"{shown(name)}: no tempo was found on its line")
    pasted.songs.append(read_song(good))
