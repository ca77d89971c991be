"""The charts of swing, and of a drum's timing at each place in the bar."""

from collections.abc import Sequence

from .feel import STRAIGHT, TRIPLET, Swing, Timing
from .svg import Markup, Scale, chart, dot, label, line

_ROW_HEIGHT = 24
_TEXT_DROP = 4  # from a row's middle to its text's baseline
_LEAST_REACH_MS = 20
_REACH_STEP_MS = 10
_SWING_MARKS = {STRAIGHT: "straight", TRIPLET: "triplet", 3 / 4: "dotted"}
_SWING_SCALE = Scale(0.44, 0.79, 36, 100)


def swing_chart(swing: Swing) -> Markup:
    rows = [(name, share) for name, share in swing._asdict().items() if share is not None]
    bottom, x = (len(rows) + 1) * _ROW_HEIGHT, _SWING_SCALE
    parts = []
    for share, name in _SWING_MARKS.items():
        parts.append(line(x(share), _ROW_HEIGHT, x(share), bottom, "axis"))
        parts.append(label(x(share), _ROW_HEIGHT / 2 + _TEXT_DROP, name))
    for row, (name, share) in enumerate(rows, 1):
        y = (row + 1 / 2) * _ROW_HEIGHT
        parts.append(label(0, y + _TEXT_DROP, f"{name} {share:.0%}", "start strong"))
        parts += [line(x(x.low), y, x(x.high), y, "grid"), dot(x(share), y, 6, "typical")]
    return chart("Swing", bottom, *parts)


def timing_reach_ms(timings: Sequence[Timing]) -> int:
    """Wide enough for every streak, so that all drums are drawn to one scale."""
    widest_ms = 1000 * max(abs(end_s) for each in timings for end_s in each.middle_half_s)
    return max(_LEAST_REACH_MS, (int(widest_ms) // _REACH_STEP_MS + 1) * _REACH_STEP_MS)


def timing_chart(name: str, timings: Sequence[Timing], reach_ms: int) -> Markup:
    x, bottom = Scale(-reach_ms / 1000, reach_ms / 1000, 16, 86), (len(timings) + 1) * _ROW_HEIGHT
    heading_y = _ROW_HEIGHT / 2 + _TEXT_DROP
    parts = [
        label(x(x.low), heading_y, f"{reach_ms} ms ahead", "start"),
        label(x(x.high), heading_y, f"{reach_ms} ms behind", "end"),
        line(x(0), _ROW_HEIGHT, x(0), bottom, "axis"),
    ]
    for row, timing in enumerate(timings, 1):
        y, (early_s, late_s) = (row + 1 / 2) * _ROW_HEIGHT, timing.middle_half_s
        late_ms = round(1000 * timing.late_s)
        parts += [
            label(0, y + _TEXT_DROP, timing.place, "start strong"),
            line(x(x.low), y, x(x.high), y, "grid"),
            line(x(early_s), y, x(late_s), y, "spread"),
            dot(x(timing.late_s), y, 5, "typical"),
            label(100, y + _TEXT_DROP, f"{late_ms:+}" if late_ms else "0", "end"),
        ]
    return chart(f"{name}: timing by place in the bar", bottom, *parts)
