"""Calibration through the engine's own loop, socket and output queue, to a simulated Ardour."""

import numpy as np
import pytest
from support.box import RATE_HZ, Box
from support.daws import ArdourDaw

from beatsync_pi._box.panel.control import Action, Order, Outcome
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.panel.panel import Devices, Panel
from beatsync_pi._box.protocol import Subscribe
from beatsync_pi._formats.settings import load_settings
from beatsync_pi._studio.simulation.sounds import click_sound

LAG_S = 0.045  # more than the engine looks ahead until it has such an offset
CLICK = 0.3 * click_sound(RATE_HZ, accent=False)


def calibrate(box, panel, daw, audio):
    answers = []
    obey(panel, Order(Action.CALIBRATE), answers.append)
    while not (answers and isinstance(answers[-1], Outcome)):
        box.run_for(0.02)
        while box.wire.sent:
            daw.receive(*box.wire.sent.pop(0))
        while daw.beats:
            audio[round((daw.beats.pop()[0] + LAG_S) * RATE_HZ) :, 1][: len(CLICK)] += CLICK
        while box.reports:
            panel.hear(box.reports.pop(0))
        panel.advance(box.clock.now())
    assert answers[-1].ok, answers[-1]
    return box.run_for(0.2).status.outputs[0].offset_ms


def test_calibration_finds_the_lag_and_a_second_one_agrees(tmp_path):
    audio = 1e-4 * np.random.default_rng(0).standard_normal((50 * RATE_HZ, 2), np.float32)
    with Box(audio=audio, period_frames=512) as box:
        box.panel.send(Subscribe(strokes_and_beats=True))
        devices = Devices(faults=list, gains=lambda card: [], power_off=pytest.fail)
        panel = Panel(tmp_path, box.run_for(0.5).status, box.panel.send, devices, box.clock.now())
        daw = ArdourDaw()
        for _ in range(2):
            offset_ms = calibrate(box, panel, daw, audio)
            assert offset_ms == pytest.approx(-1000 * LAG_S, abs=1.5)
            assert load_settings(tmp_path).content.outputs[0].offset_ms == offset_ms
            panel.hear(box.status)
