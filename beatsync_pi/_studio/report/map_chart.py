"""The song's map: a strip of its sections, on the same scale as the charts under it."""

from collections.abc import Sequence

from .played_form import kind_of
from .review import Review
from .song_map import PlayedSection
from .svg import Markup, box, chart, clipped_label, line
from .timeline_charts import across

_HEIGHT = 30
_TEXT_Y = 19
_COLOURS = 6  # the styles part-0 and on


def map_chart(review: Review) -> Markup:
    x, sections = across(review), review.song_map.sections
    styles, parts = section_styles(sections), []
    for name, bars, *_ in sections:
        left, right = x(review.bar_lines[bars.start]), x(review.bar_lines[bars.stop])
        parts.append(box(left, 0, right, _HEIGHT, styles[name]))
        parts.append(clipped_label(left, right, _TEXT_Y, name, "strong"))
        parts.append(line(left, 0, left, _HEIGHT, "joint"))
    return chart("The song's sections", _HEIGHT, *parts)


def section_styles(sections: Sequence[PlayedSection]) -> dict[str, str]:
    """By name. Sections of a kind share a colour."""
    kinds: dict[str, int] = {}
    return {
        name: f"part-{kinds.setdefault(kind_of(name), len(kinds)) % _COLOURS}"
        for name, *_ in sections
    }
