"""`power_off` is always given a harmless command here."""

import time
from contextlib import ExitStack

import pytest

from beatsync_pi._box.panel.hardware import Hardware
from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import DisplaySettings, Settings


@pytest.fixture
def hardware():
    with ExitStack() as stack:
        yield Hardware(Settings(display=DisplaySettings("none")), print, time.monotonic, stack)


def test_a_gpio_library_that_refuses_is_a_fault_and_no_more(hardware):
    def off_a_pi():
        raise RuntimeError("This module can only be run on a Raspberry Pi!")

    hardware.open_switches(off_a_pi)
    hardware.open_display()
    assert hardware.faults() == ["No footswitches"]


def test_only_a_box_with_switches_powers_off(hardware, tmp_path):
    command = ["touch", tmp_path / "off"]
    with pytest.raises(UserError, match="footswitches"):
        hardware.power_off(command)
    assert not (tmp_path / "off").exists()
    hardware.open_switches(FakeGpio)
    hardware.power_off(command)
    assert (tmp_path / "off").exists()


def test_a_refused_power_off_says_why(hardware):
    hardware.open_switches(FakeGpio)
    with pytest.raises(UserError, match="cannot shut down: Access denied"):
        hardware.power_off(["sh", "-c", "echo Access denied >&2; exit 1"])
