"""Against a model of the kernel's f_midi: there is no USB controller here."""

import errno
import shutil
import subprocess
import sys

import mido
import pytest
from support.box import SONG

from beatsync_pi._box.outputs import gadget
from beatsync_pi._box.outputs.gadget import Gadget, GadgetSink
from beatsync_pi._engine.core import Command
from beatsync_pi._formats.settings import OutputSettings

CARDS = """\
 0 [sndrpihifiberry]: HifiberryDacpAd - snd_rpi_hifiberry_dacplusadcpro
                      snd_rpi_hifiberry_dacplusadcpro
 2 [fmidi          ]: MIDI Gadget - f_midi
                      MIDI Gadget
"""


class Kernel:
    """Both the gadget and its open device. Each write takes a free request, or waits."""

    def __init__(self):
        self.host_got = []
        self.bound = self.configured = self.is_read = True
        self.is_open = self._is_dead = False
        self._requests, self._buffer = [], []

    def unbind(self):
        self.bound, self._is_dead = False, True

    def read_again(self):
        """Returns the stale messages."""
        stale, self._requests, self._buffer = self._requests + self._buffer, [], []
        self.is_read = True
        return [each for each in stale if each != "active_sensing"]

    def open(self):
        assert not self.is_open
        self.is_open, self._is_dead = self.bound, False
        return self if self.bound else None

    def has_host(self):
        return self.configured

    def write(self, data):
        has_request = len(self._requests) < gadget.LONGEST_QLEN
        place = self.host_got if self.is_read else self._requests if has_request else self._buffer
        place.append(mido.Message.from_bytes(data).type)

    def has_backlog(self):
        if self._is_dead:
            raise OSError(errno.ENODEV, "No such device")
        return bool(self._buffer)

    def drop_backlog(self):
        self._buffer.clear()

    def close(self):
        self.is_open = False


@pytest.fixture
def kernel():
    return Kernel()


@pytest.mark.parametrize("away_s", [0.1, 0.2, 0.25, 0.3, 4])
def test_a_host_that_stops_reading_gets_under_a_beat_of_stale_ticks(new_box, kernel, away_s):
    box = new_box(links=[GadgetSink(kernel)]).armed().run_to_beat(1)
    kernel.is_read = False
    box.run_for(away_s)
    assert 0 < len(kernel.read_again()) < 24
    box.run_for(0.5)
    kernel.host_got.clear()
    box.run_for(0.5)
    assert kernel.host_got.count("clock") == pytest.approx(24, abs=1)


def test_the_box_says_that_the_host_is_away_and_then_how_to_bring_it_back(new_box, kernel):
    box = new_box(links=[GadgetSink(kernel)]).armed().run_to_beat(1)
    kernel.is_read = False
    assert box.run_for(1).faults == ["Laptop is not listening"]
    kernel.read_again()
    assert box.run_for(0.5).faults == ["DAW lost: COUNT on the one"]


def test_a_start_sent_while_mainstage_was_closed_never_reaches_it(new_box, kernel):
    kernel.is_read = False
    box = new_box(OutputSettings(profile="mainstage"), links=[GadgetSink(kernel)]).armed()
    box.run_until(SONG.beats_s[4]).press(Command.RESET).run_for(0.5)
    assert kernel.read_again() == []


def test_output_resumes_after_the_gadget_is_rebound(new_box, kernel):
    box = new_box(links=[GadgetSink(kernel)]).run_for(0.5)
    kernel.unbind()
    assert box.run_for(0.5).faults == ["No USB gadget"]
    assert not kernel.is_open
    kernel.bound, kernel.configured, kernel.host_got = True, False, []
    assert box.run_for(0.5).faults == ["USB not connected"]
    assert not kernel.host_got
    kernel.configured = True
    assert box.run_for(0.5).faults == []
    assert "clock" in kernel.host_got


def test_the_gadget_and_its_host_are_found_in_the_kernels_files(tmp_path):
    found = Gadget(tmp_path)
    assert GadgetSink(found).fault == "No USB gadget"
    state = tmp_path / "sys/class/udc/fe980000.usb/state"
    for path, text in ((tmp_path / "proc/asound/cards", CARDS), (state, "suspended\n")):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    assert (found.device(), found.has_host()) == (tmp_path / "dev/snd/midiC2D0", False)
    state.write_text("configured\n")
    assert found.has_host()


@pytest.mark.skipif(sys.platform != "linux", reason="needs the Linux kernel's headers")
def test_the_ioctl_numbers_are_those_of_the_kernels_header():
    source = f"""
        #include <time.h>
        #include <stddef.h>
        #include <sys/ioctl.h>
        #include <sound/asound.h>
        _Static_assert(SNDRV_RAWMIDI_IOCTL_STATUS == {gadget.IOCTL_STATUS}u, "status");
        _Static_assert(SNDRV_RAWMIDI_IOCTL_DROP == {gadget.IOCTL_DROP}u, "drop");
        _Static_assert(offsetof(struct snd_rawmidi_status, avail) == 3 * sizeof(long), "room");
    """
    command = [shutil.which("cc"), "-fsyntax-only", "-x", "c", "-"]
    assert subprocess.run(command, input=source, text=True).returncode == 0
