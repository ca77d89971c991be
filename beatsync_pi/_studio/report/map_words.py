"""The song's map, and tonight against the rehearsals, in words."""

from collections.abc import Iterable

from .review import Review
from .song_map import PlayedSection, SongMap

_MOST_SPELLS = 5
_RINGS_OUT_BARS = 2
_MOST_SECTION_ROWS = 24
_NOTICED_SHARE = 0.005


def map_rows(review: Review) -> dict[str, str]:
    song_map, rows = review.song_map, {}
    if misfit := chart_misfit(review):
        rows["Chart"] = misfit
    if verdict := rehearsal_verdict(song_map):
        rows["Tonight"] = verdict
    if song_map.rehearsed and song_map.rehearsed.different_bars:
        rows["Differs"] = f"kick and snare in {bar_list(song_map.rehearsed.different_bars)}"
    if moves := moves_made(review):
        rows["Moves"] = moves
    if sections := song_map.sections:
        rows["Sections"] = f"{len(sections)}, {origin(song_map)}"
    for section in sections[:_MOST_SECTION_ROWS]:
        said = [section.name, *([f"{section.bpm:.1f} BPM"] if section.bpm else [])]
        if against := against_rehearsals(section):
            said.append(f"{against} on the rehearsed {section.rehearsed_bpm:.1f}")
        rows[f"  {section_bars(section)}"] = ", ".join(said)
    if later := len(sections[_MOST_SECTION_ROWS:]):
        rows["  later"] = f"{later} more, which --html lists"
    return rows


def chart_misfit(review: Review) -> str:
    """A last stroke may fall on the downbeat after the chart, or ring out for some bars."""
    form = review.log.form
    if not (form and form.chart.ends):
        return ""
    written, played = len(form.chart.bars), review.bars
    if played > written + 1:
        return f"ends with bar {written}, so the DAW stopped, but the band played to bar {played}"
    if played < written - _RINGS_OUT_BARS:
        return f"goes on to bar {written}, but the drums stopped in bar {played}"
    return ""


def origin(song_map: SongMap) -> str:
    if song_map.is_written:
        return "from the chart"
    where = "the rehearsals" if song_map.is_learnt else "the playing"
    return f"found in {where} and not written in a chart; repeats share a letter"


def section_bars(section: PlayedSection) -> str:
    first, last = section.bars.start + 1, section.bars.stop
    return f"{first}-{last}" if last > first else str(first)


def against_rehearsals(section: PlayedSection) -> str:
    if not (section.bpm and section.rehearsed_bpm):
        return ""
    return f"{section.bpm / section.rehearsed_bpm - 1:+z.1%}"


def rehearsal_verdict(song_map: SongMap) -> str:
    rehearsed = song_map.rehearsed
    if not rehearsed or (share := rehearsed.faster_share) is None:
        return ""
    takes = "the rehearsal" if rehearsed.takes == 1 else f"the {rehearsed.takes} rehearsals"
    if abs(share) < _NOTICED_SHARE:
        return f"at the tempo of {takes}"
    return f"{abs(share):.1%} {'faster' if share > 0 else 'slower'} than {takes}"


def moves_made(review: Review) -> str:
    if not (form := review.log.form):
        return ""
    return ", ".join(
        f"{'back' if jump.to_bar < jump.from_bar else 'on'} to the chart's bar {jump.to_bar + 1} "
        f"at bar {jump.played_bar + 1}"
        for jump in form.jumps
    )


def bar_list(bars: Iterable[int]) -> str:
    """Of bars from 0, as in "bar 3, bars 9 to 12"."""
    spells: list[tuple[int, int]] = []
    for bar in sorted(bars):
        first = spells.pop()[0] if spells and spells[-1][1] == bar else bar + 1
        spells.append((first, bar + 1))
    said = [f"bar {a}" if a == b else f"bars {a} to {b}" for a, b in spells[:_MOST_SPELLS]]
    more = len(spells) - len(said)
    return ", ".join(said) + (f" and {more} more" if more else "")
