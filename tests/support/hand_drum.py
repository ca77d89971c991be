"""Two sounds of a hand drum, both of which an untaught box takes for a snare."""

import numpy as np

BASS_HZ, TONE_HZ = 190, 520


def hand_stroke(pitch_hz, rate_hz, peak=0.3):
    seconds = np.arange(rate_hz // 4) / rate_hz
    modes = sum(np.sin(2 * np.pi * pitch_hz * ratio * seconds) / ratio**2 for ratio in (1, 1.6))
    sound = modes * np.exp(-seconds / 0.04)
    return (peak * sound / abs(sound).max()).astype(np.float32)


def hand_playing(pitches_hz, rate_hz, peaks=(0.3,), gap_s=0.25):
    """One channel, with the first stroke at half a second."""
    frames = round((1 + gap_s * len(pitches_hz)) * rate_hz)
    audio = np.random.default_rng(0).normal(0, 3e-5, frames).astype(np.float32)
    for index, pitch_hz in enumerate(pitches_hz):
        sound = hand_stroke(pitch_hz, rate_hz, peaks[index % len(peaks)])
        audio[round((0.5 + index * gap_s) * rate_hz) :][: len(sound)] += sound
    return audio
