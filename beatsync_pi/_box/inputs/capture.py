"""The capture helper: a process that only reads the sound card and passes each period on.

pyalsaaudio holds the interpreter lock while it opens or closes a card, which can take a tenth of a
second. Inside the engine, even on a thread, every reopening would be a gap in the clock.
"""

import errno
import os
import signal
import socket
import struct
import sys
import time
from array import array
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, NamedTuple

# The kind, the card's period in frames, its number or -1, and when the last frame was taken.
HEADER = struct.Struct("=IIid")
AUDIO, AUDIO_AFTER_GAP, TROUBLE = range(3)  # after the header: float32 frames, or words

RETRY_S = 0.5
_BUFFER_S = 0.2
_OLDEST_TIMESTAMP_S = 1.0


class CaptureRequest(NamedTuple):
    device: str  # empty for the first card that has an input
    rate_hz: int
    period_frames: int
    inputs: Sequence[int]  # the card's channels, from 0

    def command(self) -> list[str]:
        numbers = (self.rate_hz, self.period_frames, *self.inputs)
        return [sys.executable, "-P", "-m", __name__, self.device, *map(str, numbers)]


class CardError(Exception):
    """The message is a few plain words."""


def trouble(words: str) -> bytes:
    return HEADER.pack(TROUBLE, 0, -1, 0) + words.encode()


def capture_devices() -> list[str]:
    """The inputs of the real cards, without ALSA's many aliases for each."""
    import alsaaudio

    return [name for name in alsaaudio.pcms(alsaaudio.PCM_CAPTURE) if name.startswith("hw:")]


def packets(request: CaptureRequest) -> Generator[bytes, None, None]:
    """Until the card fails, which raises CardError."""
    import alsaaudio

    try:
        with closing(_open(request)) as pcm:
            yield from _read(pcm, request)
    except alsaaudio.ALSAAudioError as error:
        for number, words in ((errno.EBUSY, "is in use"), (errno.EACCES, "access denied")):
            if os.strerror(number) in str(error):
                raise CardError(f"Sound card {words}") from None
        raise CardError("No sound card") from None


def _open(request: CaptureRequest) -> Any:
    import alsaaudio

    devices = [request.device] if request.device else capture_devices()
    if not devices:
        raise CardError("No sound card")
    channels = max(max(request.inputs) + 1, 2)  # asked for one, ALSA would mix the inputs
    # ALSA replaces what a card cannot do without a word. Its plug layer converts instead.
    for device in (devices[0], f'plug:{{SLAVE="{devices[0]}"}}'):
        pcm = alsaaudio.PCM(
            alsaaudio.PCM_CAPTURE,
            device=device,
            rate=request.rate_hz,
            channels=channels,
            format=alsaaudio.PCM_FORMAT_FLOAT_LE,
            periodsize=request.period_frames,
            periods=max(round(_BUFFER_S * request.rate_hz / request.period_frames), 2),
        )
        granted = pcm.info()
        if granted["channels"] <= max(request.inputs):
            pcm.close()
            raise CardError(f"Sound card has no input {max(request.inputs) + 1}")
        if (granted["rate"], granted["format_name"]) == (request.rate_hz, "FLOAT_LE"):
            with suppress(RuntimeError):
                pcm.set_tstamp_mode(alsaaudio.PCM_TSTAMP_ENABLE)
                pcm.set_tstamp_type(alsaaudio.PCM_TSTAMP_TYPE_MONOTONIC)
            return pcm
        channels = granted["channels"]
        pcm.close()
    raise CardError(f"Sound card cannot do {request.rate_hz} Hz")


def _read(pcm: Any, request: CaptureRequest) -> Iterator[bytes]:
    granted = pcm.info()
    channels, period_frames = granted["channels"], granted["period_size"]
    card = granted["card_no"]
    needs_picking = list(request.inputs) != list(range(channels))
    kind = AUDIO_AFTER_GAP
    while True:
        frames, data = pcm.read()
        if frames < 0:  # an overrun; how much was lost, only the next timestamp tells
            kind = AUDIO_AFTER_GAP
        elif frames:
            header = HEADER.pack(kind, period_frames, card, _last_frame_s(pcm, request.rate_hz))
            yield header + (_pick(data, channels, request.inputs) if needs_picking else data)
            kind = AUDIO


def _last_frame_s(pcm: Any, rate_hz: int) -> float:
    seconds, nanoseconds, unread_frames = pcm.htimestamp()
    taken_s: float = seconds + nanoseconds * 1e-9 - unread_frames / rate_hz
    now_s = time.monotonic()
    return taken_s if 0 <= now_s - taken_s < _OLDEST_TIMESTAMP_S else now_s


def _pick(data: bytes, channels: int, inputs: Sequence[int]) -> bytes:
    samples = array("f", data)
    picked = array("f", bytes(len(data) // channels * len(inputs)))
    for place, channel in enumerate(inputs):
        picked[place :: len(inputs)] = samples[channel::channels]
    return picked.tobytes()


def main() -> None:
    """Standard output is a packet socket. When the engine has gone, so does this."""
    rate_hz, period_frames, *inputs = map(int, sys.argv[2:])
    request = CaptureRequest(sys.argv[1], rate_hz, period_frames, inputs)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # closes the card on the way out
    with suppress(ConnectionError), socket.socket(fileno=os.dup(1)) as engine:
        os.dup2(2, 1)  # so that nothing a library prints becomes a packet
        while True:
            try:
                with closing(packets(request)) as read:
                    for packet in read:
                        engine.send(packet)
            except CardError as error:
                engine.send(trouble(str(error)))
            time.sleep(RETRY_S)


if __name__ == "__main__":
    main()
