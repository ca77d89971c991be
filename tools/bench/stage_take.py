"""One take of the stage, rendered once and played to every follower that is measured on it."""

import json
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
from cffi import FFI

from beatsync_pi._engine.core import (
    Command,
    Core,
    Meter,
    Song,
    StartMode,
    State,
    Stroke,
    Tick,
    Tracker,
)
from beatsync_pi._engine.core.binding import MAX_PERIOD_FRAMES, period_frames
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._formats.logs import HitsLog
from beatsync_pi._studio.replay.midi_recording import MidiRecording

from .stage import open_stage
from .toolchain import C_FOLDER

OURS = Tracker.RIVALS.value
AUBIO = "aubio"
AUBIO_HOP_FRAMES = 512
TOGETHER_S = 0.03
RUN_OUT_S = 0.1

_CLOCK_BYTES = mido.Message("clock").bytes()  # nearly every message, and slow to encode


class Run(NamedTuple):
    """Options of the stage's `run` that change the input."""

    rig: str
    group: str = "backbeat"
    start: str = "count-in"


class Job(NamedTuple):
    run: Run
    seed: int
    path: Path
    shape: str
    followers: tuple[str, ...]
    daws: tuple[str, ...]
    score_strokes: bool
    live_periods: bool  # slower, and changes nothing but the time at which a stroke is known


class Outcome(NamedTuple):
    scores: dict  # the stage's, by follower and DAW
    locked_when: dict  # for each beat of ours that was "together" or "lost", whether it said locked


class Audio(NamedTuple):
    samples: np.ndarray
    rate_hz: int
    period_frames: int

    @property
    def channels(self):
        return self.samples.shape[1]

    @property
    def duration_s(self):
        return len(self.samples) / self.rate_hz

    def play(self, engine):
        return engine.process_periods(self.samples.reshape(-1), self.period_frames)


def play(stage_folder, aubio_library, job):
    stage = open_stage(stage_folder)
    counted = job.run.start == StartMode.COUNT_IN
    scores, locked_when = {}, {}
    with tempfile.TemporaryDirectory() as name:
        take, recording = _prepare(stage, job, Path(name))
        for follower in job.followers:
            if follower == AUBIO:
                beats_s = _aubio_beats(aubio_library, recording)
                scores[AUBIO, "clock"] = stage.score.beat_scores(take, beats_s, counted=False)
                continue
            song = Song(
                Meter(take.meter), None, StartMode(job.run.start), tracker=Tracker(follower)
            )
            hits = Path(name) / "hits.csv"
            daws = job.daws if follower == OURS else ("clock",)
            wires, beats = _follow(recording, song, daws, hits)
            for daw, wire in wires.items():
                beats_s = getattr(stage.score, f"{daw}_beats")(wire)
                scores[follower, daw] = stage.score.beat_scores(take, beats_s, counted)
                if not counted:
                    scores[follower, daw] |= stage.score.entry_scores(take, beats_s)
            if follower == OURS and job.score_strokes:
                scores[follower, "clock"] |= stage.score.hit_scores(take, hits)
            if follower == OURS and counted:
                locked_when = _lock_states(take, beats)
    return Outcome(scores, locked_when)


def _prepare(stage, job, folder):
    if job.run.rig == "recordings":
        known = json.loads(job.path.read_text())
        beats = np.array(known["beats"])
        judged = np.ones(len(beats), bool)
        take = stage.takes.Take(job.path.stem, known["meter"], np.empty((0, 3)), beats, judged, 0)
        sound = soundfile.read(job.path.with_suffix(".flac"), dtype="float32", always_2d=True)
        return take, Audio(*sound, MAX_PERIOD_FRAMES)
    take = stage.takes.make_take(job.path, job.shape, job.seed)
    if job.run.start == StartMode.LISTEN:
        take = replace(take, hits=take.hits[take.meter :])
    if job.run.rig in stage.render.MIDI_RIGS:
        return take, MidiRecording(stage.write(take, job.run.rig, folder))
    frames = period_frames(stage.render.RATE) if job.live_periods else MAX_PERIOD_FRAMES
    return take, Audio(stage.audio(take, job.run.rig), stage.render.RATE, frames)


def _follow(recording, song, daws, hits_path):
    """What each DAW is sent, and the ticks that fall on the beats."""
    wires = {daw: [] for daw in daws}
    profiles = [PROFILES[daw](_onto(wire)) for daw, wire in wires.items()]
    engine = Engine(Core(song, recording.rate_hz, recording.channels), profiles)
    engine.core.queue_command(Command.ARM, 0)
    beats, ticks_per_beat = [], song.meter.ticks_per_beat
    with hits_path.open("w") as file:
        hits = HitsLog(file)
        for end_frame, events in recording.play(engine):
            for event in events:
                if isinstance(event, Stroke):
                    hits.write(event, end_frame / recording.rate_hz)
                elif isinstance(event, Tick) and event.number == len(beats) * ticks_per_beat:
                    beats.append(event)
    engine.core.queue_command(Command.RESET, recording.duration_s)
    engine.advance(round(RUN_OUT_S * recording.rate_hz))
    return wires, beats


def _onto(wire):
    def send(seconds, message):
        wire.append((seconds, _CLOCK_BYTES if message.type == "clock" else message.bytes()))

    return send


def _lock_states(take, beats):
    sent = min(len(beats), len(take.beats))
    error_s = np.abs([tick.seconds for tick in beats[:sent]] - take.beats[:sent])
    locked = np.array([tick.state is State.LOCKED for tick in beats[:sent]], bool)
    judged, period_s = take.judged[:sent], np.gradient(take.beats)[:sent]
    return {
        "together": locked[judged & (error_s <= TOGETHER_S)],
        "lost": locked[judged & (error_s >= period_s / 4)],
    }


@cache
def _open_aubio(library):
    ffi = FFI()
    header = (C_FOLDER / "aubio_beats.h").read_text().splitlines()
    ffi.cdef("\n".join(line for line in header if not line.startswith("#")))
    return ffi, ffi.dlopen(str(library))


def _aubio_beats(library, audio):
    ffi, aubio = _open_aubio(library)
    mono = sum(audio.samples.T) / audio.channels
    beats_s = np.empty(len(mono) // AUBIO_HOP_FRAMES)
    source = ffi.from_buffer("float[]", mono), len(mono), audio.rate_hz, AUBIO_HOP_FRAMES
    return beats_s[: aubio.aubio_beats(*source, ffi.from_buffer("double[]", beats_s), len(beats_s))]
