"""`beatsync run` as a process, in real time. Nothing here depends on the machine being quick."""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from support.gig import plain_take
from support.system import PATIENCE_S, child_named, children_of, library, wait_until
from support.takes import write_audio, write_midi

from beatsync_pi._box.protocol import RUNTIME_VARIABLE, Restart, Subscribe, connect_to_engine
from beatsync_pi._cli.main import main
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.logs import read_wire
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._studio.simulation.sounds import pickup_sound

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

SHORT = plain_take(1, lambda beat: 200)
NO_HARDWARE = ("--midi-out", "none", "--panel", "none")


@pytest.fixture
def start(tmp_path, monkeypatch):
    processes = []

    def start(*arguments, **options):
        command = [sys.executable, "-m", "beatsync_pi", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen(command, **pipes, **options))
        return processes[-1]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BEATSYNC_CONFIG", str(tmp_path))
    with tempfile.TemporaryDirectory() as runtime:
        monkeypatch.setenv(RUNTIME_VARIABLE, runtime)
        yield start
        for process in processes:
            process.terminate()
            process.communicate(timeout=PATIENCE_S)


def finish(process):
    """What it printed, apart from the warnings that depend on who runs the tests."""
    out, err = process.communicate(timeout=PATIENCE_S)
    return [line for line in (out + err).splitlines() if "ticks may be late" not in line]


def obeys(ctl):
    finish(ctl)
    return ctl.returncode == 0


def status_when(condition):
    def connect():
        with suppress(UserError):
            return connect_to_engine()

    with wait_until(connect) as engine:
        engine.send(Subscribe())
        return wait_until(lambda: next(filter(condition, engine.receive(0.1)), None))


def wire_of(path):
    with Path(path).open() as file:
        return list(read_wire(file))


def short_audio():
    return np.concatenate(list(pickup_sound(SHORT.strokes, 48_000, 48_000 * 4)))


def test_files_play_with_no_hardware_libraries_as_they_replay_and_two_at_once(
    start, tmp_path, kept_takes
):
    for name in ("alsaaudio", "rtmidi", "luma", "RPi", "anyascii"):
        (tmp_path / f"{name}.py").write_text("raise ImportError('a plain install')")
    takes = [
        (write_audio(tmp_path / "take.wav", short_audio()), "--daw", "clock"),
        (write_midi(tmp_path / "take.mid", SHORT.strokes), "--daw", "mainstage"),
    ]
    plain = os.environ | {"PYTHONPATH": str(tmp_path)}
    runs = [
        start("run", "--input", *take, "--meter", 4, *NO_HARDWARE, "--wire", take[2], env=plain)
        for take in takes
    ]
    for take, process in zip(takes, runs, strict=True):
        assert (finish(process), process.returncode) == ([], 0)
        assert main(["replay", *map(str, take), "--wire", "replay.csv"]) == 0
        *live, (_, last) = wire_of(take[2])
        assert last.type == "stop"
        assert "start" in [message.type for _, message in live]
        for (sent_s, sent), (due_s, due) in zip(live, wire_of("replay.csv"), strict=False):
            assert sent == due
            assert sent_s > due_s - 1e-5
    assert [(each.number, each.finished) for each in list_takes(kept_takes)] == [
        (2, True),
        (1, True),
    ]


def test_a_file_plays_even_if_the_usual_folder_for_sockets_cannot_be_used(start, tmp_path):
    take = write_midi(tmp_path / "take.mid", SHORT.strokes[:1])
    unusable = os.environ | {RUNTIME_VARIABLE: str(take / "run")}
    process = start("run", "--input", take, *NO_HARDWARE, env=unusable)
    assert (finish(process), process.returncode) == ([], 0)


def test_a_card_drives_a_daw_through_a_killed_panel_until_sigterm(start, alsa, virtual_port):
    daw, received = virtual_port("MidiIn", "daw"), []

    def got():
        received.extend(data[0] for data, _ in iter(daw.get_message, None))
        return received

    alsa.write_bytes(short_audio().astype(np.float32).tobytes() * 24)
    Path("settings.toml").write_text('[audio]\ndevice = "paced"\n[[output]]\nport = "daw"\n')
    # In 2/4 any two strokes are a count-in, so overruns on a busy machine cannot spoil it.
    box = start("run", "--meter", 2, "--panel", "none", "--wire", "wire.csv")
    status_when(lambda status: min(each.peak for each in status.inputs) > 0.01)
    assert 0xFA not in got()
    wait_until(lambda: obeys(start("ctl", "count")))
    wait_until(lambda: 0xFA in got())

    second = start("run", *NO_HARDWARE)
    assert "already running" in finish(second)[0]
    os.kill(panel := child_named(box.pid, "_box.panel"), signal.SIGKILL)
    wait_until(lambda: obeys(start("ctl", "status")))
    assert child_named(box.pid, "_box.panel") != panel
    assert "numpy" not in Path(f"/proc/{box.pid}/maps").read_text()

    children = children_of(box.pid)
    box.terminate()
    finish(box)
    assert box.returncode == 0
    assert not [child for child in children if Path(f"/proc/{child}").exists()]
    wait_until(lambda: got()[-1] == 0xFC)
    sent = [message.bytes()[0] for _, message in wire_of("wire.csv")]
    assert received[received.index(0xFA) :] == sent[sent.index(0xFA) :]
    assert [each for each in received if each != 0xF8] == [0xFA, 0xFC]


def test_it_waits_for_missing_devices_and_its_children_leave_if_it_is_killed(start, alsa):
    library("rtmidi")
    no_server = os.environ | {"JACK_DEFAULT_SERVER": "beatsync-never-started"}
    box = start("run", "--panel", "none", "--midi-out", "daw", env=no_server)
    wait_until(lambda: obeys(start("ctl", "status")))
    status = status_when(lambda status: len(status.faults) == 2)
    assert [fault.text for fault in status.faults] == ["No sound card", "No MIDI port daw"]
    box.kill()
    assert "beatsync: No sound card" in finish(box)  # the pipe closes only when all have gone


def test_a_killed_engine_leaves_its_take_with_the_settings_but_not_the_pin(start, kept_takes):
    Path("settings.toml").write_text('[takes]\naudio = true\n[page]\npin = "73915528"\n')
    song = write_audio(Path("A song.wav"), np.tile(short_audio(), (30, 1)))
    box = start("run", "--input", song, *NO_HARDWARE)
    wait_until(lambda: [each for each in list_takes(kept_takes) if each.duration_s > 3])
    assert "numpy" not in Path(f"/proc/{child_named(box.pid, 'writer')}/maps").read_text()
    box.kill()
    finish(box)
    take = Take(kept_takes / "00001 A song.take")
    assert (take.ending, take.header.settings["takes"]) == (None, {"audio": True})
    assert take.beats
    assert take.audio.stat().st_size > 3 * 48_000 * 4
    assert b"73915528" not in take.path.read_bytes()


def test_a_restart_takes_up_the_settings_as_they_now_are(start):
    Path("settings.toml").write_text('[[output]]\nport = "none"\n')
    box = start("run", "--input", write_midi(Path("rest.mid"), [(600, 0, 1)]), "--panel", "none")
    status_when(lambda status: status.outputs[0].offset_ms == 0)
    Path("settings.toml").write_text('[[output]]\nport = "none"\noffset_ms = -7\n')
    with connect_to_engine() as engine:
        engine.send(Restart())

    def has_restarted():
        with suppress(UserError, ConnectionError):
            return status_when(lambda status: status).outputs[0].offset_ms == -7

    wait_until(has_restarted)
    box.terminate()
    assert (finish(box), box.returncode) == ([], 0)


def test_devices_lists_the_ports(start, alsa, virtual_port):
    virtual_port("MidiIn", "daw")
    virtual_port("MidiOut", "kit")
    out, _ = start("devices").communicate(timeout=PATIENCE_S)  # JACK may warn on the other
    assert out.splitlines()[-4:] == ["MIDI outputs", "  daw:port", "MIDI inputs", "  kit:port"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--input", "missing.wav"], "missing.wav"),
        (["--input", "slow.wav"], "slow.wav: the sample rate"),
        (["--input", "fine.wav", "--wire", "fine.wav"], "it is an input"),
        (["--meter", "13"], "meter '13'"),
        (["--midi-out", " "], "needs a port's name"),
    ],
)
def test_bad_arguments_get_one_line(start, capfd, arguments, cause):
    write_audio(Path("slow.wav"), np.ones((100, 1)), rate_hz=4000)
    write_audio(Path("fine.wav"), np.ones((100, 1)), rate_hz=48_000)
    assert main(["run", *arguments]) == 1
    [line] = capfd.readouterr().err.splitlines()
    assert cause in line
