"""The charts that run along the song: its tempo, and the DAW's distance from the drummer."""

import math
from collections.abc import Iterator
from itertools import count, groupby, pairwise

from beatsync_pi._engine.core import Command
from beatsync_pi._studio.replay.recording import clock_time

from .following import TOGETHER_S
from .observations import PLACES
from .review import Review
from .svg import Markup, Scale, box, chart, curve, dot, label, line, specks
from .words import main_changes

_MOST_BAR_LABELS = 7
_MOST_TEMPO_LINES = 6
_NARROWEST_TEMPO_SHARE = 0.08  # so that a steady band looks steady
_TEMPO_MARGIN_SHARE = 0.015
_LEAST_REACH_MS = 80
_HEADROOM = 1.5
_LEVELS_MS = (30, 60, 100, 300, 1000, 3000, 10_000, 30_000, 100_000)
_TOP, _BOTTOM = 22, 202  # of a plot, in pixels
_LINE_HEIGHT = 16
_STRIP_HEIGHT = 14
_GAP = 8


def tempo_chart(review: Review) -> Markup:
    x, timeline, written = across(review), review.timeline, review.meter.written_bpm
    held = {beat for pause in review.hindsight.pauses for beat in pause}
    band = [
        ((first + last) / 2, written(60 * (last - first) / (end_s - start_s)))
        for (first, start_s), (last, end_s) in pairwise(zip(*timeline, strict=True))
        if int(first) not in held
    ]
    daw, rehearsed = list(_daw_tempos(review)), review.song_map.rehearsed
    usual = (
        [(_middle(review, bar), bpm) for bar, bpm in rehearsed.bar_bpms.items()]
        if rehearsed
        else []
    )
    bpms = [bpm for _, bpm in band + daw + usual] or review.bar_bpms
    low, high = min(bpms), max(bpms)
    margin = max((_NARROWEST_TEMPO_SHARE * high - (high - low)) / 2, _TEMPO_MARGIN_SHARE * high)
    y = Scale(low - margin, high + margin, _BOTTOM, _TOP)
    parts = [label(0, _TOP - _GAP, "BPM", "end", -_GAP / 2)]
    for change in main_changes(review):
        left, right = (x(_middle(review, bar)) for bar in (change.first_bar, change.last_bar))
        parts.append(box(left, _TOP, right, _BOTTOM, "rush" if change.share > 0 else "drag"))
    step = _round_step((y.high - y.low) / _MOST_TEMPO_LINES)
    for bpm in range(math.ceil(y.low / step) * step, math.floor(y.high) + 1, step):
        parts += _level(y(bpm), str(bpm))
    for points, style in ((usual, "rehearsed-tempo"), (daw, "daw-tempo"), (band, "band-tempo")):
        parts.append(curve(((x(beat), y(bpm)) for beat, bpm in points), _BOTTOM, style))
    return _with_ruler("Tempo through the song", review, parts, _BOTTOM)


def _daw_tempos(review: Review) -> Iterator[tuple[float, float]]:
    """Beats and tempos, each over a bar, because from beat to beat it is mostly steering."""
    timeline, per_bar = review.timeline, review.meter.beats_per_bar
    beats = review.log.daw_beats
    holds_s = [timeline.seconds_at((slot - 1) / PLACES) for slot in review.after_holds]
    for (start_s, first), (end_s, last) in zip(beats, beats[per_bar:], strict=False):
        is_held = any(start_s < seconds < end_s for seconds in holds_s)
        if (
            start_s < end_s <= timeline.times_s[-1]
            and 0 < last - first <= 2 * per_bar
            and not is_held
        ):
            bpm = review.meter.written_bpm(60 * (last - first) / (end_s - start_s))
            yield timeline.beat_at((start_s + end_s) / 2), bpm


def _middle(review: Review, bar: int) -> float:
    return (review.bar_lines[bar] + review.bar_lines[bar + 1]) / 2


def distance_chart(review: Review) -> Markup:
    """Under the plot runs a strip of the box's state, and above it stand the switch presses.

    The scale reaches the furthest beat. It is even near zero and logarithmic beyond, so that a
    lost bar does not flatten the good ones."""
    x, together_ms = across(review), round(1000 * TOGETHER_S)
    furthest_ms = max((1000 * abs(it.late_s) for it in review.following.distances), default=0)
    reach_ms = max(_LEAST_REACH_MS, _HEADROOM * furthest_ms)
    reach = math.asinh(reach_ms / together_ms)

    def y(late_ms: float) -> float:
        return Scale(-reach, reach, _BOTTOM, _TOP)(math.asinh(late_ms / together_ms))

    parts = [
        label(0, _TOP - _GAP, "ms", "end", -_GAP / 2),
        box(0, y(together_ms), 100, y(-together_ms), "together"),
    ]
    for first, last in review.following.lost_spans():
        parts.append(box(x(first - 1 / 2), _TOP, x(last + 1 / 2), _BOTTOM, "lost"))
    parts += _level(y(0), "0")
    last_ms = 0
    for ms in _LEVELS_MS:
        if ms <= reach_ms and y(last_ms) - y(ms) >= _LINE_HEIGHT:
            text, last_ms = f"{ms // 1000} s" if ms >= 1000 else str(ms), ms
            parts += [*_level(y(ms), text), *_level(y(-ms), text)]
    parts.append(label(0, _TOP + _GAP * 1.5, "DAW late", "start", _GAP / 2))
    parts.append(label(0, _BOTTOM - _GAP / 2, "DAW early", "start", _GAP / 2))
    points = ((x(it.beat), y(1000 * it.late_s)) for it in review.following.distances)
    parts.append(specks(points, _BOTTOM + _GAP, "distance"))
    strip_top = _BOTTOM + _GAP
    strip_bottom = strip_top + _STRIP_HEIGHT
    parts.append(label(0, strip_bottom - 3, "box", "end", -_GAP / 2))
    for state, run in groupby(review.following.states, lambda each: each[1]):
        beats = [beat for beat, _ in run]
        parts.append(
            box(x(beats[0]), strip_top, x(beats[-1] + 1), strip_bottom, state.name.lower())
        )
    for number, (seconds, _) in enumerate(presses_in_song(review), 1):
        at = x(review.timeline.beat_at(seconds))
        parts += [line(at, _TOP, at, strip_bottom, "press"), dot(at, _TOP / 2, 9, "press")]
        parts.append(label(at, _TOP / 2 + 4, str(number), "middle on-press"))
    return _with_ruler("The DAW's distance from the drummer", review, parts, strip_bottom)


def presses_in_song(review: Review) -> list[tuple[float, Command]]:
    return [press for press in review.log.presses if press[0] >= review.log.clock[0].seconds]


def _round_step(least: float) -> int:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step >= least))


def across(review: Review) -> Scale:
    return Scale(0, review.bar_lines[-1])


def _level(y: float, text: str) -> Iterator[Markup]:
    yield line(0, y, 100, y, "grid")
    yield label(0, y + 4, text, "end", -_GAP / 2)


def _with_ruler(description: str, review: Review, parts: list[Markup], top: float) -> Markup:
    """Labels fall on the starts of phrases: bars 1, 9, 17 and so on."""
    step = 2 ** max(math.ceil(math.log2(review.bars / _MOST_BAR_LABELS)), 0)
    bars_y, times_y = top + 1.25 * _LINE_HEIGHT, top + 2.25 * _LINE_HEIGHT
    ruler = [label(0, bars_y, "bar", "end", -1.5 * _GAP)]
    for bar in range(0, review.bars, step):
        beat = review.bar_lines[bar]
        x, seconds = across(review)(beat), max(review.timeline.seconds_at(beat), 0)
        time = clock_time(seconds).partition(".")[0]
        ruler += [line(x, _TOP, x, top + _GAP / 2, "grid"), label(x, times_y, time)]
        ruler.append(label(x, bars_y, str(bar + 1), "middle strong"))
    return chart(description, times_y + _GAP / 2, *ruler, *parts)
