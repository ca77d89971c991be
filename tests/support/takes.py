"""A short performance, and ways to save it."""

from functools import cache

import mido
import numpy as np
import soundfile

from beatsync_pi._engine.core import Drum
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK
from beatsync_pi._studio.simulation.sounds import pickup_sound

RATE_HZ = 48_000
TAKE = Drummer(ROCK, lambda beat: 120 + beat / 8, bars=4, timing_noise_s=0.002).play(seed=1)


@cache
def take_audio(rate_hz=RATE_HZ):
    """On the 16-bit grid, so that every sample format holds exactly the same values."""
    blocks = pickup_sound(TAKE.strokes, rate_hz, round(TAKE.duration_s * rate_hz))
    audio = np.round(np.concatenate(list(blocks)) * 2**15) / 2**15
    audio.flags.writeable = False
    return audio


def write_audio(path, audio=None, rate_hz=RATE_HZ, subtype="PCM_16", kind="WAV", endian=None):
    audio = take_audio(rate_hz) if audio is None else audio
    with path.open("wb") as file:
        soundfile.write(file, audio, rate_hz, subtype, endian, kind)
    return path


def write_midi(path, strokes=TAKE.strokes, channel=9):
    notes = {Drum.KICK: 36, Drum.SNARE: 38, Drum.CYMBAL: 42}
    track, now = mido.MidiTrack(), 0
    for seconds, drum, strength in sorted(strokes):
        tick = round(seconds * 1920)
        note = {"note": notes[drum], "velocity": round(127 * strength), "channel": channel}
        track.append(mido.Message("note_on", time=tick - now, **note))
        now = tick
    track.append(mido.MetaMessage("end_of_track", time=1920))
    mido.MidiFile(ticks_per_beat=960, tracks=[track]).save(path)
    return path


def cut_short(path, share):
    content = path.read_bytes()
    path.write_bytes(content[: int(len(content) * share)])
    return path
