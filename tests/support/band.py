"""A made-up guitarist and bassist, and a room in which one microphone hears them with the drums."""

from functools import cache

import numpy as np

from beatsync_pi._studio.simulation.sounds import kit_sound

RATE_HZ = 48_000
ROOTS_HZ = (41.2, 43.7, 49.0, 55.0, 61.7, 65.4, 73.4)
# A bar of 4/4 in sixteenths. X is an accent.
RHYTHMS = (
    "X.x.x.x.X.x.x.x.",
    "X...x.x...x.x.x.",
    "X...X...X...X...",
    "X.....x.X...x...",
    "X..x..x.X.x.x.x.",
    "X.xxX.xxX.xxX.xx",
    "X.....X.....x.x.",
    "X...x..x..x.X.x.",
    "..x...x...x...x.",
)

_LONGEST_NOTE_S = 1.5
_DAMPING_FRAMES = 240


@cache
def _string(pitch_hz, brightness):
    """Partials that die away sooner the higher they are, and the noise of the pick."""
    time_s = np.arange(round(_LONGEST_NOTE_S * RATE_HZ), dtype=np.float32) / RATE_HZ
    rng = np.random.default_rng(round(pitch_hz))
    sound = 0.02 * brightness * rng.normal(size=len(time_s)) * np.exp(-time_s / 0.006)
    for n in range(1, brightness):
        fade = np.exp(-time_s * (1.5 + 6 * n / brightness))
        sound += np.sin(2 * np.pi * n * pitch_hz * time_s + rng.uniform(0, 6)) * fade / n
    return sound.astype(np.float32)


def _notes(rhythm, beats_s, meter, rng):
    """When each begins and ends, its level, and its bar's root."""
    bars = len(beats_s) // meter
    roots_hz = rng.choice(ROOTS_HZ, bars)
    marks = [(n, mark) for n, mark in enumerate(rhythm[: 4 * meter] * bars) if mark != "."]
    times_s = np.interp([n / 4 for n, _ in marks], np.arange(len(beats_s)), beats_s)
    times_s += rng.normal(0, 0.012, len(marks))
    for (n, mark), start_s, end_s in zip(marks, times_s, times_s[1:], strict=False):
        level = (1 if mark == "X" else 0.7) * rng.uniform(0.7, 1)
        yield start_s, end_s, level, roots_hz[n // (4 * meter)]


def _strings(notes, multiples, brightness, frames):
    """Each note rings until the next, so that the level hardly rises."""
    out = np.zeros(frames, np.float32)
    for start_s, end_s, level, root_hz in notes:
        for string, multiple in enumerate(multiples):
            start = max(round((start_s + 0.004 * string) * RATE_HZ), 0)
            length = max(
                min(round((end_s - start_s) * RATE_HZ) + _DAMPING_FRAMES, frames - start), 0
            )
            sound = level * _string(root_hz * multiple, brightness)[:length]
            sound *= np.minimum(np.arange(len(sound), 0, -1) / _DAMPING_FRAMES, 1)
            out[start : start + len(sound)] += sound
    return out


def guitar(rhythm, beats_s, frames, drive=8, meter=4, seed=0):
    """Power chords through a clipping amplifier."""
    notes = _notes(rhythm, beats_s, meter, np.random.default_rng(seed))
    clipped = np.tanh(drive * _strings(notes, (2, 3, 4), 14, frames))
    return np.convolve(clipped, np.hanning(12), "same")  # the loudspeaker


def bass(rhythm, beats_s, frames, meter=4, seed=0):
    notes = _notes(rhythm, beats_s, meter, np.random.default_rng(seed))
    return np.convolve(_strings(notes, (1,), 8, frames), np.hanning(32), "same")


def in_a_room(*parts, seed=0):
    """`parts` are pairs of a sound and its level in dB."""
    rng = np.random.default_rng(seed)
    dry = sum(sound / sound.std() * 10 ** (db / 20) for sound, db in parts)
    echo_s = np.arange(RATE_HZ // 4) / RATE_HZ
    room = 0.015 * rng.normal(size=len(echo_s)) * np.exp(-echo_s / 0.06) * (echo_s > 0.004)
    room[0] = 1
    size = 1 << (len(dry) + len(room)).bit_length()
    wet = np.fft.irfft(np.fft.rfft(dry, size) * np.fft.rfft(room, size))[: len(dry)]
    return (0.7 * wet / np.abs(wet).max() + rng.normal(0, 1e-4, len(wet))).astype(np.float32)


def kit(strokes, frames):
    return np.concatenate(list(kit_sound(strokes, RATE_HZ, frames))).ravel()
