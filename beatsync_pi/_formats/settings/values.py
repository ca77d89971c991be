"""Readers for single values. Each raises a `UserError` that goes on from the key's name."""

import difflib
import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import TypeVar

from beatsync_pi._engine.errors import UserError

LONGEST_TEXT = 200
_LONGEST_SHOWN = 40
_SPACE_OR_CONTROL = re.compile(r"[\s\x00-\x1f\x7f]")

Choice = TypeVar("Choice", str, int)


def plain(word: str) -> str:
    """`Count In`, `count-in` and `count_in` are the same word."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", word).strip().casefold())


def suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(plain(word), list(known), n=1)
    return f"; did you mean {close[0]}?" if close else ""


def shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    written = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return written if len(written) <= _LONGEST_SHOWN else written[:_LONGEST_SHOWN] + "..."


def text(value: object) -> str:
    if not isinstance(value, str):
        raise UserError(f"must be text in quotes, not {shown(value)}")
    if not (words := _SPACE_OR_CONTROL.sub(" ", value).strip()):
        raise UserError("is empty")
    if len(value) > LONGEST_TEXT:
        raise UserError(f"is over {LONGEST_TEXT} characters long")
    return unicodedata.normalize("NFC", words)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise UserError(f"must be true or false, not {shown(value)}")
    return value


def number(lowest: float, highest: float) -> Callable[[object], float]:
    def read(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            quoted = " without quotes" if isinstance(value, str) else ""
            raise UserError(f"must be a number{quoted}, not {shown(value)}")
        if not lowest <= value <= highest:
            raise UserError(f"must be from {lowest:g} to {highest:g}, not {shown(value)}")
        return float(value)

    return read


def whole(lowest: int, highest: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        within = number(lowest, highest)(value)
        if not within.is_integer():
            raise UserError(f"must be a whole number, not {shown(value)}")
        return int(within)

    return read


def one_of(*choices: Choice) -> Callable[[object], Choice]:
    by_word = {plain(str(choice)): choice for choice in choices}

    def read(value: object) -> Choice:
        if (word := plain(str(value))) in by_word:
            return by_word[word]
        listed = ", ".join(map(shown, choices[:-1])) + f" or {shown(choices[-1])}"
        raise UserError(f"must be {listed}, not {shown(value)}")

    return read
