"""The live engine, driven by a recording in place of the sound card."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import mido

from beatsync_pi._engine.core import Command, Core, Song, StartMode, Stroke, Tick
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._formats.logs import BeatsLog, HitsLog, WireLog, read_wire
from beatsync_pi._formats.outputs import binary_output, text_output
from beatsync_pi._studio.simulation.daws import PlayedBeat, played_beats

from .clock_beats import ClockBeats
from .recording import Period, Recording
from .summary import Summary
from .take_comparison import TakeComparison
from .take_recording import TakeRecording

_RUN_OUT_S = 0.1  # long enough after the reset for Stop to be sent


@dataclass(frozen=True)
class OutputFiles:
    wire: Path | None = None
    hits: Path | None = None
    click: Path | None = None
    beats: Path | None = None


@dataclass(frozen=True)
class ReplayResult:
    summary: Summary
    daw_beats_s: Sequence[float]  # empty unless asked for
    problem: str | None  # a line for the user, though the outputs are written
    comparison: dict[str, str] = field(default_factory=dict)  # of a take: how the replay compares


def replay(
    recording: Recording,
    song: Song,
    daw: str,
    outputs: OutputFiles,
    *,
    want_beats: bool = False,
    progress: Callable[[float], None] = lambda seconds: None,
) -> ReplayResult:
    """Each output is written whole or not at all, even if the song never starts."""
    try:
        core = Core(song, recording.rate_hz, recording.channels)
    except UserError as error:
        raise UserError(f"{recording.path}: {error}") from None
    with ExitStack() as stack:
        wire = WireLog(stack.enter_context(text_output(outputs.wire))) if outputs.wire else None
        hits = HitsLog(stack.enter_context(text_output(outputs.hits))) if outputs.hits else None
        click = stack.enter_context(binary_output(outputs.click)) if outputs.click else None
        beats = stack.enter_context(text_output(outputs.beats)) if outputs.beats else None
        clock = ClockBeats(song.ruler) if beats else None
        comparison = TakeComparison(recording.take, song, daw) if recording.take else None

        def send(seconds: float, message: mido.Message) -> None:
            if wire:
                wire.write(seconds, message)
            if comparison:
                comparison.add_message(seconds, message)

        profiles, spool = [PROFILES[daw](send)], None
        if want_beats or click or beats:
            # For a simulated DAW, which a real one's replies would misguide.
            spool = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))
            profiles.append(PROFILES[daw](WireLog(spool).write))
        if isinstance(recording, TakeRecording):
            recording.profiles = profiles
            header = recording.take.header
            if (song, daw) == (
                header.song,
                header.first_output[0],
            ):  # or it would not have replied so
                recording.replied_to = profiles[0]
        summary = _run(recording, Engine(core, profiles), hits, clock, comparison, progress)
        played: list[PlayedBeat] = []
        if spool:
            spool.seek(0)
            played = list(played_beats(daw, read_wire(spool), song))
        if click and outputs.click:
            from .click import write_click_mix  # loads numpy

            write_click_mix(click, outputs.click, recording, played, song.ruler)
        if beats and clock:
            _list_beats(BeatsLog(beats, song), played, clock)
    problem = (
        recording.damage() or _no_start(recording, song, summary) or _left_waiting(daw, summary)
    )
    beats_s = [beat.seconds for beat in played]
    return ReplayResult(summary, beats_s, problem, comparison.rows() if comparison else {})


def _list_beats(log: BeatsLog, played: Sequence[PlayedBeat], clock: ClockBeats) -> None:
    for seconds, _ in played:
        if tick := clock.nearest(seconds):
            log.write(seconds, tick)


def _run(
    recording: Recording,
    engine: Engine,
    hits: HitsLog | None,
    clock: ClockBeats | None,
    comparison: TakeComparison | None,
    progress: Callable[[float], None],
) -> Summary:
    summary = Summary(engine.core.song)
    for end_frame, events in _periods(recording, engine):
        now_s = end_frame / recording.rate_hz
        for event in events:
            if isinstance(event, Tick):
                summary.add_tick(event)
                if clock:
                    clock.add_tick(event)
                if comparison:
                    comparison.add_tick(event)
            elif isinstance(event, Stroke):
                summary.add_stroke(event)
                if hits:
                    hits.write(event, now_s)
            else:
                summary.add_turn(event)
        progress(now_s)
    return summary


def _periods(recording: Recording, engine: Engine) -> Iterator[Period]:
    engine.core.queue_command(Command.ARM, 0)
    yield from recording.play(engine)
    engine.core.queue_command(Command.RESET, recording.duration_s)
    run_out_frames = round(_RUN_OUT_S * recording.rate_hz)
    yield (recording.frames or 0) + run_out_frames, engine.advance(run_out_frames)


def _left_waiting(daw: str, summary: Summary) -> str | None:
    if summary.start_bar == 1 or PROFILES[daw].can_locate:
        return None
    return (
        f"no count was heard, and a DAW cannot be sent to bar {summary.start_bar} "
        f"with --daw {daw}, so it waited"
    )


def _no_start(recording: Recording, song: Song, summary: Summary) -> str | None:
    if summary.start_s is not None:
        return None
    if silence := recording.silence():
        return silence
    heard = f"{recording.path} (strokes heard: {summary.strokes.total()})"
    if song.start is StartMode.LISTEN:
        return f"no steady beat found in {heard}"
    taps = f"{song.count_taps} taps" if song.count_taps else "one bar of even taps"
    return f"no count-in found in {heard}; it takes {taps} in {song.meter}, or try --start listen"
