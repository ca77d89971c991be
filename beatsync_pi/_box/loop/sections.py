"""Where the clock is in a song's form, in the words that the screens use."""

from beatsync_pi._box.protocol import ShownSection
from beatsync_pi._engine.core import Ruler, Song, Status

_BEFORE_THE_FIRST = "The start"


def shown_section(song: Song, core: Status) -> ShownSection | None:
    chart, ruler, bar = song.ruler.chart, song.ruler, core.bar - 1
    if not (core.playing and chart.sections):
        return None
    index = ruler.section_at(bar)
    coming = 0 if index is None else index + 1
    bars_left: int | None
    if core.move_bar:
        bars_left, next_name = 1, _name_at(ruler, core.move_bar - 1)
    elif coming < len(chart.sections):
        bars_left, next_name = chart.sections[coming].bar - bar, chart.sections[coming].name
    else:
        bars_left, next_name = max(len(chart.bars) - bar, 1) if chart.ends else None, ""
    name, heard = "" if index is None else chart.sections[index].name, ""
    if core.heard_bar and ruler.section_at(core.heard_bar - 1) != index:
        heard = _name_at(ruler, core.heard_bar - 1)
    return ShownSection(
        name=name,
        bars_left=bars_left,
        next=next_name,
        is_moving=core.move_bar > 0,
        heard=f"another {heard}" if heard and heard == name else heard,
        is_repeating=0 < core.move_bar <= core.bar and ruler.section_at(core.move_bar - 1) == index,
    )


def _name_at(ruler: Ruler, bar: int) -> str:
    """Empty at the song's end."""
    if ruler.chart.ends and bar >= len(ruler.chart.bars):
        return ""
    index = ruler.section_at(bar)
    return _BEFORE_THE_FIRST if index is None else ruler.chart.sections[index].name
