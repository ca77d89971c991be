"""One pasted line as a song's name and the details that follow it.

A number is taken for a tempo only where it is marked as one or set apart from the name, so that
"Route 66" stays whole.
"""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM

Values = dict[str, object]

_METER = r"[0-9]{1,2} ?/ ?(?:[248]|16)"
_NUMBER = r"[0-9]{2,3}(?:\.[0-9]{1,6}|,[0-9]{1,2}(?![0-9]|[/:]))?"
_TEMPOS = rf"{_NUMBER}(?:(?:[-\u2013/>\u2192]|->| to ){_NUMBER})?"
_NOTE = r"[A-H][#b\u266f\u266d]?(?: ?(?:major|minor|maj|min|m)|-(?:Dur|[Mm]oll))?"
_DETAIL = re.compile(
    rf"(?:(?P<meter>{_METER})(?: time)?"
    rf"|(?i:(?:bpm|tempo|\u2669\.?)[ :=~]*(?P<after>{_TEMPOS})(?![/:])(?: ?bpm)?)"
    rf"|(?i:(?:ca?\. ?)?(?P<before>{_TEMPOS}) ?bpm)"
    r"|[0-9]{1,2}:[0-5][0-9](?::[0-5][0-9])?"
    rf"|(?P<bare>{_TEMPOS})"
    rf"|(?i:capo)[ :]*[0-9]{{1,2}}|(?:(?i:key(?: of)?|in)[ :]+)?{_NOTE}"
    r")(?![\w#'\u2019])"
)
_MARKS = " -\u2013\u2014,;:|@([{=~/\u00b7\u2022"
_GAP = re.compile(rf"[{re.escape(_MARKS)})\]}}]*")
_APART = re.compile(
    r"(?:\s[-\u2013/]\s|[|@(\[{=~\u2013\u2014\u00b7\u2022]|\s\s|[,;:]\s|\D[,;:])\s*$"
)
_BULLET = re.compile(
    r"(?:[-*+\u2013\u2014]\s+|[\u2022\u25e6\u25aa\u00b7\u2610-\u2612\u2713\uf0b7]\s*"
    r"|\[[ xX]?\]\s*)+"
)
_NUMBERING = re.compile(r"(?:#?[0-9]{1,3}(?:\)|[.:](?![0-9]))|#[0-9]{1,3}\s)\s*")
_TEMPO_FIRST = re.compile(
    rf"(?i)[(\[]?(?P<bpm>{_NUMBER} ?bpm)[-\u2013\u2014)\]:|, ]+(?P<rest>\w.*)"
)
_DASHED_NUMBERING = re.compile(r"[0-3]?[0-9]\s+[-\u2013]\s+")


def read_line(line: str) -> Values:
    for opening in (_BULLET, _NUMBERING):
        if (found := opening.match(line)) and line[found.end() :].strip():
            line = line[found.end() :]
    if (found := _DASHED_NUMBERING.match(line)) and not _details(line, found.end())[0]:
        line = line[found.end() :]
    if (found := _TEMPO_FIRST.fullmatch(line)) and tempo_in(found["bpm"]):
        line = f"{found['rest']} - {found['bpm']}"
    for word in re.finditer(r"(?<![\w.])[\w\u2669]", line):
        before = line[: word.start()]
        name = before.rstrip(_MARKS)
        details, rest = _details(line, word.start())
        if name and details and _ends_the_name(before, details, rest):
            return {"name": _closed(name), **_values(details)}
    return {"name": line}


def read_cells(cells: Iterable[str]) -> Values:
    """The tempo and meter among cells that have no titles."""
    found = (_details(cell.lstrip("~'"), 0) for cell in cells)
    return _values([each for details, rest in found if not rest for each in details])


def number_in(cell: str) -> float | None:
    with suppress(ValueError):
        bare = re.sub(r"(?i)bpm|[~\u2669=]", "", unicodedata.normalize("NFKC", cell))
        return float(bare.replace(",", "."))
    return None


def tempo_in(cell: str) -> float | None:
    number = number_in(cell)
    return number if number and MIN_BPM <= number <= MAX_BPM else None


def _details(line: str, at: int) -> tuple[list[re.Match[str]], str]:
    """Those that follow one another from `at`, and the text after them."""
    details = []
    while detail := _DETAIL.match(line, at):
        details.append(detail)
        gap = _GAP.match(line, detail.end())
        at = gap.end() if gap else detail.end()
    return details, line[at:]


def _ends_the_name(before: str, details: list[re.Match[str]], rest: str) -> bool:
    first, last = details[0], details[-1]
    is_marked = any(each["before"] or each["after"] for each in details)
    if not (is_marked or _values(details)):
        return False
    if rest and not is_marked and last.string[last.end() :].removesuffix(rest) in ("", " ", "-"):
        return False  # as in "Nena - 99 Luftballons"
    if _APART.search(before):
        return True
    return before.endswith((" ", "-")) and any(first.group("meter", "before", "after"))


def _values(details: list[re.Match[str]]) -> Values:
    """Of two tempos, neither is chosen."""
    values: Values = {}
    marked = [text for each in details if (text := each["before"] or each["after"])]
    bare = [each["bare"] for each in details if each["bare"] and tempo_in(each["bare"])]
    tempos = {number_in(text) or text for text in marked or bare}
    if len(tempos) == 1:
        values["bpm"] = tempos.pop()
    elif tempos:
        values["bpm"] = " or ".join(marked or bare)
    if meters := list(dict.fromkeys(each["meter"] for each in details if each["meter"])):
        values["meter"] = " or ".join(meters)
    return values


def _closed(name: str) -> str:
    return name + ")" * (name.count("(") > name.count(")"))
