import os
import shutil
from argparse import Namespace

import pytest
from support.song_files import write_chart

from beatsync_pi._box.doctor import Machine, engine_process, examinations, examine, examine_songs
from beatsync_pi._box.protocol import REPORTS, REQUESTS, Server, engine_socket
from beatsync_pi._cli import doctor
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import (
    AudioSettings,
    DisplaySettings,
    MidiDrumSettings,
    OutputSettings,
    Settings,
)

HAT = " 0 [sndrpihifiberry]: HifiberryDacpAd - snd_rpi_hifiberry_dacplusadcpro\n      long name\n"
GADGET = " 1 [BeatSync       ]: MIDI Gadget - f_midi\n      MIDI Gadget\n"
LIMITS = "Max locked memory    {}    unlimited    bytes\nMax realtime priority    {}    99\n"
SPEED = "sys/bus/i2c/devices/i2c-1/of_node/clock-frequency"
QLEN = "sys/kernel/config/usb_gadget/box/functions/midi.usb0/qlen"
WELL = {
    "proc/asound/cards": HAT + GADGET,
    "proc/self/limits": LIMITS.format("unlimited", 95),
    "proc/self/status": "CapEff:\t0000000000000000\n",
    "sys/class/udc/fe980000.usb/state": "configured\n",
    SPEED: (400_000).to_bytes(4),
    "dev/snd/pcmC0D0c": "",
    "dev/snd/midiC1D0": "",
    "dev/snd/seq": "",
    QLEN: "8\n",
    "dev/i2c-1": "",
    "dev/gpiochip0": "",
}


@pytest.fixture(autouse=True)
def _no_engine(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BEATSYNC_RUNTIME_DIR", str(tmp_path_factory.mktemp("run")))


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """The Pi's libraries, whatever this machine has."""
    modules = {"alsaaudio", "lgpio", "luma", "RPi", "rtmidi", "spidev"}
    monkeypatch.setattr(examinations, "find_spec", lambda module: module in modules)
    return modules


def build(root, changes):
    for name, content in (WELL | changes).items():
        if content is not None:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return root


def remedies(machine, **settings):
    findings = examine(machine, Settings(**settings))
    return {part: finding.remedy for part, finding in findings.items() if finding.remedy}


@pytest.mark.parametrize(
    ("changes", "part", "remedy"),
    [
        ({"dev/snd/pcmC0D0c": None}, "Sound card", "dtoverlay"),
        ({"sys/class/udc/fe980000.usb/state": None}, "USB gadget", "dr_mode=peripheral"),
        ({"proc/asound/cards": HAT}, "USB gadget", "g_midi"),
        ({QLEN: "32\n"}, "USB gadget", "qlen of 8"),
        ({"dev/snd/seq": None}, "USB gadget", "snd-seq"),
        ({"sys/class/udc/fe980000.usb/state": "not attached\n"}, "USB gadget", "cable"),
        ({"dev/i2c-1": None}, "Display", "do_i2c"),
        ({SPEED: (100_000).to_bytes(4)}, "Display", "i2c_arm_baudrate=400000"),
        ({"dev/gpiochip0": None}, "GPIO", "--panel none"),
        ({"proc/self/limits": LIMITS.format("unlimited", 0)}, "Priority", "LimitRTPRIO"),
        ({"proc/self/limits": LIMITS.format(8388608, 95)}, "Priority", "LimitMEMLOCK"),
    ],
)
def test_each_fault_has_its_remedy(tmp_path, changes, part, remedy):
    [(found, told)] = remedies(Machine(build(tmp_path, changes), None)).items()
    assert (found, remedy in told) == (part, True)


@pytest.mark.parametrize(
    ("module", "part", "remedy"),
    [
        ("alsaaudio", "Sound card", "-m pip install pyalsaaudio"),
        ("RPi", "GPIO", "-m pip install rpi-lgpio"),
        ("lgpio", "GPIO", "uninstall"),
    ],
)
def test_a_missing_library_on_a_pi_5(tmp_path, installed, module, part, remedy):
    installed.remove(module)
    build(tmp_path, {"proc/device-tree/model": "Raspberry Pi 5 Model B Rev 1.0\0"})
    assert remedy in remedies(Machine(tmp_path, None))[part]


def test_a_user_outside_the_groups(tmp_path):
    class Outsider(Machine):  # tests may run as root, whom no mode keeps out
        def may_use(self, path):
            return False

    told = remedies(Outsider(build(tmp_path, {}), None)).values()
    assert [each.split()[4] for each in told] == ["audio", "audio", "i2c", "gpio"]


def test_the_settings_decide_what_is_needed(tmp_path):
    machine = Machine(build(tmp_path, {}), None)
    assert remedies(machine, audio=AudioSettings("plughw:CARD=sndrpihifiberry,DEV=0")) == {}
    assert "hw:sndrpihifiberry" in remedies(machine, audio=AudioSettings("hw:USB"))["Sound card"]
    assert "do_spi" in remedies(machine, display=DisplaySettings(bus="spi"))["Display"]
    shutil.rmtree(tmp_path / "dev")
    spare = {
        "midi_drums": MidiDrumSettings("TD"),
        "outputs": (OutputSettings("UM"),),
        "display": DisplaySettings("none"),
    }
    assert list(remedies(machine, **spare)) == ["GPIO"]


def test_a_running_engines_rights_count_and_not_this_shells(tmp_path):
    with Server(engine_socket(), REQUESTS, REPORTS):
        assert engine_process() == os.getpid()
    build(tmp_path, {"proc/7/limits": LIMITS.format(0, 0), "proc/8/status": "CapEff:\t00804000\n"})
    assert list(remedies(Machine(tmp_path, 7))) == ["Priority"]
    assert remedies(Machine(tmp_path, 8)) == {}


def test_the_command_prints_each_part_and_fails_if_one_needs_fixing(tmp_path, capsys):
    doctor.run(Namespace(config=tmp_path), build(tmp_path, {}))
    assert [line[:2] for line in capsys.readouterr().out.splitlines()] == ["ok"] * 5
    (tmp_path / "dev/i2c-1").unlink()
    with pytest.raises(UserError, match=r"to be fixed: display$"):
        doctor.run(Namespace(config=tmp_path), tmp_path)
    assert "do_i2c" in capsys.readouterr().out


def test_it_writes_nothing(tmp_path):
    """Under sudo it would leave a folder in which the box could keep no last good copy."""
    build(tmp_path, {"config/settings.toml": "version = 1"})
    doctor.run(Namespace(config=tmp_path / "config"), tmp_path)
    assert [each.name for each in (tmp_path / "config").iterdir()] == ["settings.toml"]


def test_songs_are_examined_only_if_the_list_names_files(tmp_path):
    (tmp_path / "setlist.toml").write_text('[[song]]\nname = "A"\n')
    assert examine_songs(tmp_path) is None
    (tmp_path / "setlist.toml").write_text('[[song]]\nname = "A"\nchart = "a.mid"\n')
    seen, remedy = examine_songs(tmp_path)
    assert (seen.startswith("A: "), "a.mid" in seen, remedy) == (True, True, "run: beatsync check")
    write_chart(tmp_path, "a.mid")
    assert examine_songs(tmp_path).remedy is None
    assert not (tmp_path / ".last-good").exists()
