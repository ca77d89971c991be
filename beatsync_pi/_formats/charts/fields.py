"""Charts and learnt songs as JSON holds them, in a file of their own or inside a take.

The readers raise UserError, with a cause that names no file.
"""

import base64
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any, TypeVar

from beatsync_pi._engine.core import Chart, Learnt, Meter, Section, Signature, WrittenTempo
from beatsync_pi._engine.core.chart import MOST_BARS
from beatsync_pi._engine.core.learnt import MOST_BEATS, SLOTS_PER_BEAT, VOICES
from beatsync_pi._engine.errors import UserError

Fields = dict[str, Any]
_Value = TypeVar("_Value")


def chart_fields(chart: Chart) -> Fields:
    return {
        "bars": [[len(list(run)), *signature] for signature, run in groupby(chart.bars)],
        "tempos": chart.tempos,
        "sections": chart.sections,
        "after_holds": chart.after_holds,
        "ends": chart.ends,
    }


def chart_of(fields: Any) -> Chart:
    with _as_damage():
        bars: list[Signature] = []
        for count, notes, note_value in fields["bars"]:
            if not 0 < count <= MOST_BARS - len(bars):
                raise UserError(f"it has over {MOST_BARS} bars, which is the limit")
            bars += count * [Signature(_only(int, notes), _only(int, note_value))]
        return Chart(
            tuple(bars),
            tuple(WrittenTempo(_only(int, tick), _number(bpm)) for tick, bpm in fields["tempos"]),
            tuple(Section(_only(int, bar), _text(name)) for bar, name in fields["sections"]),
            tuple(_only(int, tick) for tick in fields["after_holds"]),
            _only(bool, fields["ends"]),
        )


def learnt_fields(learnt: Learnt) -> Fields:
    return {
        "meter": str(learnt.meter),
        "takes": learnt.takes,
        "chart": chart_fields(learnt.chart),
        "bpms": learnt.bpms,
        "habits": learnt.habits,
        "trusts": learnt.trusts,
        "chances": base64.b64encode(zlib.compress(learnt.chances)).decode(),
    }


def learnt_of(fields: Any) -> Learnt:
    with _as_damage():
        packed, unpacker = base64.b64decode(fields["chances"]), zlib.decompressobj()
        chances = unpacker.decompress(packed, MOST_BEATS * SLOTS_PER_BEAT * VOICES + 1)
        if not unpacker.eof:
            raise ValueError("too long, or cut short")
        return Learnt(
            meter=Meter.parse(fields["meter"]),
            chart=chart_of(fields["chart"]),
            takes=tuple(map(_text, _only(list, fields["takes"]))),
            bpms=tuple(map(_number, fields["bpms"])),
            habits=tuple(map(_number, fields["habits"])),
            trusts=tuple(map(_number, fields["trusts"])),
            chances=chances,
        )


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, ArithmeticError, zlib.error):
        raise UserError("it is damaged") from None


def _only(kind: type[_Value], value: object) -> _Value:
    if type(value) is not kind:
        raise TypeError(f"not {kind}")
    return value


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not math.isfinite(value):
        raise TypeError("not a number")
    return float(value)


def _text(value: object) -> str:
    """JSON can hold half a surrogate pair, which could not be written anywhere else."""
    return _only(str, value).encode(errors="replace").decode()
