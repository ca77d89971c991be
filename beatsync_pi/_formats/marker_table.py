"""Times from a table with titled columns, as DAWs and spreadsheets export their markers."""

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .marker_times import is_comment, no_time_error, parse_seconds

_MOST_LINES_ABOVE = 40
_TOTALS = {"total", "total:", "sum", "average"}  # a spreadsheet's last row
_PRO_TOOLS_MARKERS = "M A R K E R S  L I S T I N G"
_PRO_TOOLS_RATE = re.compile(r"(?m)^SAMPLE RATE:\s*([1-9][0-9]{3,5})\b")
_TIME_TITLES = [  # the likeliest first
    re.compile(rf"(?:{words})(?:[ _]*(?:in )?[(\[]?(?:s|secs?|seconds|ms|[hms:.]+)[)\]]?)?")
    for words in (
        "time reference",
        "(?:start|beat|onset)[ _]?time|seconds|secs?|sekunden|secondes|segundos|ms|milliseconds",
        "time|timestamp|zeit|temps|tiempo|tijd|tid",
        "start|onset|begin|in|anfang|début|inicio|inizio",
        "position|location|timecode",
    )
]
_MILLISECONDS = re.compile(r"(?<![a-z])(?:ms|milliseconds)\b")
_SAMPLE_RATE = re.compile(r"([1-9][0-9]{3,5}) hz")
_FRAME_RATE = re.compile(r"([1-9][0-9](?:\.[0-9]+)?) fps(?: non-?drop| ndf)?")
_TIMECODE = re.compile(r"([0-9]{1,2}):([0-9]{2}):([0-9]{2}):([0-9]{2})")

Cells = dict[str, str]


def titled_times(path: Path, text: str) -> list[float] | None:
    """None unless a row of titles names a column of times."""
    lines = list(enumerate(text.split("\n"), 1))
    lines = lines[text.count("\n", 0, max(0, text.find(_PRO_TOOLS_MARKERS))) :]
    session_rate = _PRO_TOOLS_RATE.search(text)
    for at, delimiter, titles in _title_rows([line for _, line in lines[:_MOST_LINES_ABOVE]]):
        rows = [
            (number, line, _cells(line, delimiter))
            for number, line in lines[at + 1 :]
            if line.strip(' \t,;|"') and not is_comment(line)
        ]
        if delimiter == "," and rows and all(any(row[len(titles) :]) for *_, row in rows):
            continue  # decimal commas have cut the times in two
        errors = []
        for title in _time_titles(titles):
            times_s = []
            for number, line, row in rows:
                if row == titles or _TOTALS.intersection(row[:1]):
                    continue
                cells = dict(zip(titles, row, strict=False))
                seconds = _seconds(cells, title, int(session_rate[1]) if session_rate else None)
                if not 0 <= seconds < math.inf:
                    errors.append(no_time_error(path, number, line))
                    break
                times_s.append(seconds)
            else:
                return times_s
            if times_s:  # the right column, with a bad row
                raise errors[-1]
        raise errors[0]
    return None


def _title_rows(lines: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    for at, line in enumerate(lines):
        for delimiter in "\t;,|":
            titles = _cells(line, delimiter)
            if any(math.isfinite(parse_seconds(title)) for title in titles):
                return  # the marks have begun, and one may be labelled "start"
            if len(titles) > 1 and _time_titles(titles):
                yield at, delimiter, titles


def _time_titles(titles: list[str]) -> list[str]:
    return [title for pattern in _TIME_TITLES for title in titles if pattern.fullmatch(title)]


def _cells(line: str, delimiter: str) -> list[str]:
    with suppress(csv.Error):
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        return [cell.strip().lower() for cell in row]
    return []


def _seconds(cells: Cells, title: str, session_rate_hz: int | None) -> float:
    """NaN for what cannot be converted."""
    written = cells.get(title, "")
    number = parse_seconds(written)
    if title == "time reference":  # Pro Tools
        in_samples = cells.get("units") == "samples"
        return number / session_rate_hz if in_samples and session_rate_hz else math.nan
    time_format = cells.get("time format", "")  # Audition
    if rate := _SAMPLE_RATE.fullmatch(time_format):
        return number / int(rate[1])
    if (rate := _FRAME_RATE.fullmatch(time_format)) and (code := _TIMECODE.fullmatch(written)):
        hours, minutes, seconds, frames = map(int, code.groups())
        fps = float(rate[1])
        return ((3600 * hours + 60 * minutes + seconds) * round(fps) + frames) / fps
    if time_format.startswith("bars"):
        return math.nan
    return number / 1000 if _MILLISECONDS.search(title) else number
