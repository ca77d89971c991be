"""The drums with the DAW's click mixed in, to judge a replay by ear."""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from beatsync_pi._engine.core import Ruler
from beatsync_pi._formats.audio.wav_writer import write_wav
from beatsync_pi._studio.simulation.daws import PlayedBeat
from beatsync_pi._studio.simulation.sounds import Sound, click_sound, overdub

from .recording import Recording

_DRUMS_GAIN = 0.5
_CLICK_GAIN = 0.3


def write_click_mix(
    file: BinaryIO, shown_as: Path, recording: Recording, beats: Sequence[PlayedBeat], ruler: Ruler
) -> None:
    rate_hz = recording.rate_hz
    downbeat, other = click_sound(rate_hz, accent=True), click_sound(rate_hz, accent=False)
    clicks = (
        Sound(seconds, _CLICK_GAIN * (downbeat if ruler.is_bar_line(tick) else other))
        for seconds, tick in beats
    )
    drums = (_DRUMS_GAIN * block for block in recording.sound())
    write_wav(file, shown_as, overdub(drums, clicks, rate_hz), rate_hz, (recording.frames or 0, 1))
