"""Markup in which text stays text, and charts that fit any width without shrinking their words.

A chart has no viewBox: across, it is laid out in per cent, and down, in pixels.
"""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

_INSET = 5


class Markup(str):
    """Already escaped."""


def tag(name: str, *children: str, **attributes: str | float) -> Markup:
    """Plain strings are escaped. In an attribute's name `_` is `-`, and is dropped at the end."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(_plain(value))}"'
        for key, value in attributes.items()
    )
    inside = "".join(each if isinstance(each, Markup) else escape(each) for each in children)
    return Markup(f"<{name}{written}>{inside}</{name}>")


def _plain(value: str | float) -> str:
    return value if isinstance(value, str) else f"{round(value, 2):g}"


class Scale(NamedTuple):
    low: float
    high: float
    start: float = 0
    end: float = 100

    def __call__(self, value: float) -> float:
        """Values beyond the ends stay at the ends."""
        share = min(max((value - self.low) / (self.high - self.low), 0), 1)
        return self.start + share * (self.end - self.start)


def chart(description: str, height: float, *children: str) -> Markup:
    return tag("svg", *children, width="100%", height=height, role="img", aria_label=description)


def line(x1: float, y1: float, x2: float, y2: float, style: str) -> Markup:
    return tag("line", x1=_percent(x1), y1=y1, x2=_percent(x2), y2=y2, class_=style)


def box(left: float, top: float, right: float, bottom: float, style: str) -> Markup:
    size: dict[str, str | float] = {"width": _percent(right - left), "height": bottom - top}
    return tag("rect", x=_percent(left), y=top, **size, class_=style)


def dot(x: float, y: float, radius: float, style: str) -> Markup:
    return tag("circle", cx=_percent(x), cy=y, r=radius, class_=style)


def label(x: float, y: float, text: str, style: str = "middle", nudge: float = 0) -> Markup:
    return tag("text", text, x=_percent(x), y=y, dx=nudge, class_=style)


def clipped_label(left: float, right: float, y: float, text: str, style: str) -> Markup:
    """Cut off where it would pass `right`."""
    inside = tag("text", text, x=_INSET, y=y, class_=style)
    return tag("svg", inside, x=_percent(left), width=_percent(right - left), class_="clipped")


def curve(points: Iterable[tuple[float, float]], height: float, style: str) -> Markup:
    return _stretched("M" + " ".join(f"{x:.2f},{y:.1f}" for x, y in points), height, style)


def specks(points: Iterable[tuple[float, float]], height: float, style: str) -> Markup:
    """Many dots in few bytes: lines of no length, with round ends."""
    return _stretched("".join(f"M{x:.2f},{y:.1f}h.001" for x, y in points), height, style)


def _stretched(path: str, height: float, style: str) -> Markup:
    drawn = tag("path", d=path, class_=style)
    return tag("svg", drawn, viewBox=f"0 0 100 {height}", height=height, preserveAspectRatio="none")


def _percent(value: float) -> str:
    return f"{value:.2f}%"
