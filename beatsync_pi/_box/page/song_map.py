"""A chart as the page draws it: a row for each section, with whatever is unusual in it."""

from itertools import pairwise

from beatsync_pi._engine.core import Chart, Ruler


def song_map(chart: Chart) -> list[dict[str, object]]:
    """Bars count from 1, and tempos are in quarter notes, as in a DAW."""
    ruler, names = Ruler(chart), {0: "", **dict(chart.sections)}
    rows: list[dict[str, object]] = []
    for first, end in pairwise([*names, len(chart.bars)]):
        start_tick, end_tick = chart.bar_lines[first], chart.bar_lines[end]
        before = [bpm for tick, bpm in chart.tempos if tick <= start_tick][-1:]
        tempos = before + [bpm for tick, bpm in chart.tempos if start_tick < tick < end_tick]
        holds = [tick - 1 for tick in chart.after_holds if start_tick < tick <= end_tick]
        rows.append(
            {
                "name": names[first],
                "bar": first + 1,
                "bars": end - first,
                "meters": list(dict.fromkeys(map(str, chart.bars[first:end]))),
                "bpms": list(dict.fromkeys(round(bpm, 1) for bpm in tempos[:1] + tempos[-1:])),
                "holds": [ruler.bar_at(tick) + 1 for tick in holds],
                "ends": chart.ends or end < len(chart.bars),
            }
        )
    return rows
