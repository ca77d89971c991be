"""A review's findings, as a drummer would say them."""

from collections import Counter
from collections.abc import Sequence

from beatsync_pi._engine.core import Command, Drum
from beatsync_pi._studio.replay.recording import clock_time

from .feel import SWUNG_FROM, TRIPLET, Timing
from .following import TOGETHER_S
from .map_words import bar_list, map_rows
from .observations import GHOST, PLACES
from .review import Review
from .tempo_changes import Change

VOICE_NAMES = {
    Drum.KICK: "Kick",
    Drum.SNARE: "Snare",
    GHOST: "Ghost notes",
    Drum.CYMBAL: "Hi-hat and ride",
    Drum.TOM: "Toms",
    Drum.CRASH: "Crash",
    Drum.HAT_PEDAL: "Hi-hat pedal",
}
PRESS_NAMES = {
    Command.ARM: "armed",
    Command.RESET: "stopped",
    Command.TAP: "tapped in",
    Command.DOWNBEAT: "marked the one",
    Command.NUDGE_BACK: "nudged back",
    Command.NUDGE_FORWARD: "nudged forward",
    Command.HOLD: "held the tempo",
    Command.FOLLOW: "ended the hold",
    Command.REPEAT_SECTION: "asked for the section again",
    Command.NEXT_SECTION: "asked for the next section",
    Command.SEGUE: "went on from the song before",
}

_MOST_CHANGES = 8
_NOTICED_LEAN_S = 0.005
_TRIPLET_FEEL_WITHIN = 0.035


def summary_rows(review: Review) -> dict[str, str]:
    log, following = review.log, review.following
    rows = {"Input": f"{clock_time(log.duration_s)}, {log.source}"}
    if log.songs_s:
        rows["Songs"] = f"{several_songs(review)}; --song N picks another"
    rows |= {
        "Bars": f"{review.bars} {meters(review)}, from {clock_time(max(review.beats_s[0], 0))}",
        "Tempo": f"{review.usual_bpm:.1f} BPM, {tempo_range(review)}",
    }
    for name, rushing in (("Rushes", True), ("Drags", False)):
        if found := [it for it in main_changes(review) if (it.share > 0) == rushing]:
            rows[name] = ", ".join(f"{change_bars(it)} ({it.share:+.0%})" for it in found)
    if review.pauses:
        rows["Pauses"] = paused_bars(review)
    if review.after_holds:
        rows["Holds"] = held_bars(review)
    if following.distances:
        rows["DAW"] = (
            f"{1000 * following.median_s:.0f} ms from the drummer (median), "
            f"{following.together_share:.0%} of beats within {1000 * TOGETHER_S:.0f} ms, "
            f"{following.locked_share:.0%} locked"
        )
        if lost := lost_bars(review):
            rows["Lost"] = lost
    else:
        rows["DAW"] = "nothing was sent to start it"
    if log.faults:
        seconds, text = log.faults[0]
        rows["Faults"] = f"{len(log.faults)}, the first at {clock_time(seconds)}: {text}"
    return rows | {"Feel": ", ".join(filter(None, feel(review))).lower()} | map_rows(review)


def meters(review: Review) -> str:
    """The commonest first."""
    counts = Counter(map(review.grid.ruler.signature, range(review.bars)))
    *first, last = (str(signature) for signature, _ in counts.most_common())
    return f"of {', '.join(first)} and {last}" if first else f"of {last}"


def several_songs(review: Review) -> str:
    log = review.log
    starts = ", ".join(clock_time(seconds).partition(".")[0] for seconds in log.songs_s)
    return f"{len(log.songs_s)} songs, at {starts}. This is song {log.number}"


def paused_bars(review: Review) -> str:
    return ", ".join(f"bar {review.bar_of(pause.start)}" for pause in review.pauses)


def held_bars(review: Review) -> str:
    grid, seconds_at = review.grid, review.timeline.seconds_at
    said = []
    for slot in review.after_holds:
        bar = f"bar {grid.bar_at(slot - 1) + 1}"
        length_s = seconds_at(slot / PLACES) - seconds_at(grid.beat_from(slot - 1, -1) / PLACES)
        is_timed = slot / PLACES in review.hindsight.waits_s  # nothing ends a last one
        said.append(f"{bar} ({length_s:.1f} s)" if is_timed else bar)
    return ", ".join(said)


def tempo_range(review: Review) -> str:
    return f"{min(review.bar_bpms):.1f} to {max(review.bar_bpms):.1f}"


def tempo_verdict(review: Review) -> str:
    if len(review.bar_bpms) == 1:
        return "Too little was played to judge the tempo."
    if not review.changes:
        return "The band held its tempo."
    most = max(review.changes, key=lambda change: abs(change.share))
    verb = "rushed" if most.share > 0 else "dragged"
    degree = " most" if len(review.changes) > 1 else ""
    return f"The band {verb}{degree} in {change_bars(most)}, by {abs(most.share):.0%}."


def daw_verdict(review: Review) -> str:
    if not review.following.distances:
        return "Nothing was sent to start the DAW."
    if lost := lost_bars(review):
        return f"The DAW was off the beat in {lost}."
    if review.pauses:  # nothing tells how many beats the band meant a pause to have
        return f"The DAW played on through the pause in {paused_bars(review)}, and kept the beat."
    return "The DAW never lost the beat."


def main_changes(review: Review) -> list[Change]:
    return sorted(sorted(review.changes, key=lambda change: -abs(change.share))[:_MOST_CHANGES])


def change_bars(change: Change) -> str:
    return f"bars {change.first_bar + 1} to {change.last_bar + 1}"


def change_size(review: Review, change: Change) -> str:
    if review.grid.change_slots:
        return f"{abs(change.share):.0%} against the written tempo"
    return f"{change.from_bpm:.0f} to {change.to_bpm:.0f} BPM"


def lost_bars(review: Review) -> str:
    bars: set[int] = set()
    for span in review.following.lost_spans():
        first, last = (max(review.bar_of(beat), 1) for beat in span)
        bars.update(range(first - 1, last))
    return bar_list(bars)


def feel(review: Review) -> tuple[str, str]:
    """Its name, and the figure behind that."""
    if review.meter.compound:
        return "In threes", f"as {review.meter} is"
    measured = [
        (name, share) for name, share in review.swing._asdict().items() if share is not None
    ]
    if not measured:
        return "On the beat", "too few off-beats to measure swing"
    name, share = next((each for each in measured if each[1] >= SWUNG_FROM), measured[0])
    if share < SWUNG_FROM:
        kind = "Straight"
    elif abs(share - TRIPLET) <= _TRIPLET_FEEL_WITHIN:
        kind = "Triplet swing"
    else:
        kind = "Light swing" if share < TRIPLET else "Hard swing"
    return kind, f"{name} at {share:.0%}"


def lean(timings: Sequence[Timing]) -> str:
    clear = [it for it in timings if it.is_significant and abs(it.late_s) >= _NOTICED_LEAN_S]
    if not clear:
        return "No clear lean"
    most = max(clear, key=lambda timing: abs(timing.late_s))
    side = "behind" if most.late_s > 0 else "ahead"
    return f"{1000 * abs(most.late_s):.0f} ms {side} on {most.place}"
