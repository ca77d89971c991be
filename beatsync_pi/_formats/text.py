"""Text as people's editors really save it."""

import codecs
import re
from typing import NamedTuple

_MARKED_ENCODINGS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 200
_DOS_END_OF_FILE = "\x1a"
_MOST_STRAY_BYTES = 3
_SURELY_UTF8 = re.compile("[\u00c0-\u00ff\u2013-\u201e]")  # in Windows-1252 these are nonsense


class Decoded(NamedTuple):
    text: str  # with "\n" between lines
    guessed: bool  # not Unicode, so read as Windows-1252: letters beyond ASCII may be wrong


def decode_text(content: bytes) -> Decoded:
    """Never fails: what cannot be decoded becomes U+FFFD."""
    guessed = False
    if wide := _wide_encoding(content):
        text = content.decode(wide, "replace")
    else:
        text = content.decode("utf-8-sig", "replace")
        # UTF-8 with a stray byte still has more good letters beyond ASCII than bad ones.
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
        bad = text.count("\ufffd")
        few_strays = bad <= _MOST_STRAY_BYTES and _SURELY_UTF8.search(text)
        if guessed := 2 * bad > beyond_ascii and not few_strays:
            text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return Decoded(re.sub(r"\r+\n|\r", "\n", text).rstrip(_DOS_END_OF_FILE), guessed)


def stray_byte_note(text: str) -> str | None:
    """For decoded text in which something was lost."""
    if (at := text.find("\ufffd")) < 0:
        return None
    line = text.count("\n", 0, at) + 1
    return f"line {line} has a character that is not Unicode; type it again and save as UTF-8"


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself by the zero half of each ASCII character.
    head = content[:_SNIFFED_BYTES]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return None
