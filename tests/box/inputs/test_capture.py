"""The capture helper, through pyalsaaudio and alsa-lib's file and JACK plugins."""

import os
import signal
import time
from contextlib import closing

import numpy as np
import pytest
from support.system import Jack, child_named, wait_until

from beatsync_pi._box.inputs import capture
from beatsync_pi._box.inputs.card_source import CaptureHelper

RAMP = np.arange(-24_000, 24_000, dtype=np.int16)


class Listener:
    def __init__(self, device, inputs=(0, 1)):
        self._helper = CaptureHelper(capture.CaptureRequest(device, 48_000, 512, inputs))
        self.close = self._helper.close
        self._packets = []

    def next(self, *kinds):
        """The header's fields and the rest, of the next packet that is of one of these kinds."""

        def found():
            self._helper.tend(time.monotonic())
            self._packets += self._helper.receive(time.monotonic())
            while self._packets:
                header = capture.HEADER.unpack_from(packet := self._packets.pop(0))
                if header[0] in kinds:
                    return *header, packet[capture.HEADER.size :]
            return None

        return wait_until(found)

    def samples(self, periods):
        kinds = capture.AUDIO, capture.AUDIO_AFTER_GAP
        return np.frombuffer(b"".join(self.next(*kinds)[-1] for _ in range(periods)), np.float32)


def helper_pid():
    return child_named(os.getpid(), "capture")


@pytest.mark.parametrize(("inputs", "card_channels"), [((0, 1), 2), ((1,), 2), ((3, 0), 4)])
def test_the_chosen_inputs_arrive_bit_for_bit(alsa, inputs, card_channels):
    frames = (RAMP / 2**15).astype(np.float32).reshape(-1, card_channels)
    frames.tofile(alsa)
    with closing(Listener("unpaced", inputs)) as listener:
        assert listener.samples(8).tolist() == frames[: 8 * 512, inputs].ravel().tolist()


def test_a_card_that_has_only_integers_is_converted(alsa):
    RAMP.tofile(alsa)
    with closing(Listener("integers")) as listener:
        samples = listener.samples(8)
    assert samples.tolist() == (RAMP[: len(samples)] / 2**15).tolist()


@pytest.mark.parametrize(
    ("device", "inputs", "words"),
    [
        ("", (0, 1), "No sound card"),
        ("no such", (0, 1), "No sound card"),
        ("jack", (0, 2), "Sound card has no input 3"),
    ],
)
def test_trouble_comes_in_plain_words(alsa, jack, device, inputs, words):
    with closing(Listener(device, inputs)) as listener:
        assert listener.next(capture.TROUBLE)[-1].decode() == words


def test_a_real_overrun_is_marked_and_the_timestamp_shows_the_loss(alsa, jack):
    with closing(capture.packets(capture.CaptureRequest("jack", 48_000, 512, (0, 1)))) as packets:
        *_, before_s = capture.HEADER.unpack_from(next(packets))
        assert 0 < time.monotonic() - before_s < 60  # the monotonic clock, not the calendar's
        for _ in range(100):
            time.sleep(0.4)  # twice the card's buffer
            kind, *_, after_s = capture.HEADER.unpack_from(next(packets))
            if kind == capture.AUDIO_AFTER_GAP:
                break
    assert kind == capture.AUDIO_AFTER_GAP
    assert after_s - before_s > 0.2


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "hangs"])
def test_a_helper_that_fails_is_replaced(alsa, jack, blow):
    with closing(Listener("no such")) as listener:
        listener.next(capture.TROUBLE)
        os.kill(first := helper_pid(), blow)
        wait_until(lambda: listener.next(capture.TROUBLE) and helper_pid() not in (first, None))
    assert helper_pid() is None


def test_a_card_that_vanishes_is_opened_again_when_it_returns(alsa, monkeypatch):
    with Jack() as card:
        for name, value in card.environment.items():
            monkeypatch.setenv(name, value)
        with closing(Listener("jack")) as listener:
            listener.next(capture.AUDIO)
            card.stop()
            assert listener.next(capture.TROUBLE)[-1] == b"No sound card"
            card.start()
            listener.next(capture.AUDIO_AFTER_GAP)
