"""`make bench-live`: the live pedal's timing, processor time and memory, with every core loaded."""

import argparse
import math
import os
import signal
import subprocess
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile
from support.system import Jack, alsa_environment

from beatsync_pi._box.system.real_time import PRIORITY
from beatsync_pi._formats.logs import read_wire
from beatsync_pi._formats.settings import SwitchSettings
from beatsync_pi._formats.takes import list_takes
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.replay import OutputFiles, replay
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK
from beatsync_pi._studio.simulation.sounds import pickup_sound

from .live_link import LinkLaptop
from .live_pedal import BEATSYNC, Pedal, every_core_loaded, processor_s, resident_mb, running
from .markdown import against_goal, section
from .toolchain import C_FOLDER, build

RATE_HZ = 48_000
BAR_S = 2
CARD_S = 20
PRESSES = 40
WITH_AUDIO = "[takes]\naudio = true\n"
PEDAL_PROCESSES = ("engine", "capture", "panel")  # the memory goal is for these
SETTLED_SHARE = 0.25  # of the run, after which memory should stand still


def drumming(seconds):
    drummer = Drummer(
        ROCK, lambda beat: 120 + 4 * math.sin(beat / 20), int(seconds / BAR_S), timing_noise_s=0.008
    )
    take = drummer.play()
    return pickup_sound(take.strokes, RATE_HZ, round(take.duration_s * RATE_HZ))


def ticks_from_start_s(path):
    with path.open() as file:
        wire = list(read_wire(file))
    kinds = [message.type for _, message in wire]
    song = wire[kinds.index("start") : kinds.index("stop")]
    return np.array([seconds for seconds, message in song if message.type == "clock"])


def file_rows(folder, seconds, laptop):
    (folder / "settings.toml").write_text(WITH_AUDIO)
    take, live, due = folder / "take.wav", folder / "live.csv", folder / "replay.csv"
    with soundfile.SoundFile(take, "w", RATE_HZ, 2) as file:
        for block in drumming(seconds):
            file.write(block)
    subprocess.run([*BEATSYNC, "replay", take, "--wire", due], check=True, capture_output=True)
    sleeper = build(folder / "sleep", [C_FOLDER / "live_sleep.c"])
    with (
        every_core_loaded(),
        Pedal(folder, "--input", take, "--wire", live, namespace=laptop.box) as pedal,
        running(sleeper, seconds, PRIORITY, stdout=subprocess.PIPE, text=True) as bare,
    ):
        began_s, pids, memory_mb = time.monotonic(), pedal.processes().values(), []
        for share in (SETTLED_SHARE, 1):
            time.sleep(max(began_s + share * seconds - time.monotonic(), 0))
            memory_mb.append(sum(map(resident_mb, pids)))
        bare_ms = 1000 * np.percentile(np.array(bare.communicate()[0].split(), float), 99)
        pedal.process.wait()
    sent_s, due_s = ticks_from_start_s(live), ticks_from_start_s(due)
    due_s = due_s[due_s < soundfile.info(take).duration - 0.005]
    lost, both = max(len(due_s) - len(sent_s), 0), min(len(due_s), len(sent_s))
    late_ms = 1000 * (sent_s[:both] - due_s[:both])
    tick_ms, beat_ms = np.percentile(late_ms, 99), np.median(abs(late_ms[::24]))
    growth_mb = memory_mb[1] - memory_mb[0]
    yield row(
        "Tick lateness, 99th percentile",
        f"{tick_ms:.3f} ms; bare C {bare_ms:.3f} ms",
        "1.5 times bare C, or 0.2 ms more",
        tick_ms <= max(1.5 * bare_ms, bare_ms + 0.2),
    )
    yield row("Beats against replay, median", f"{beat_ms:.3f} ms", "2 ms", beat_ms <= 2)
    yield row("Ticks lost", f"{lost} of {len(due_s)}", "none", lost == 0)
    yield row("Growth in memory", f"{growth_mb:+.2f} MB", "under 1 MB", growth_mb < 1)
    yield kept_take_row(folder / "takes")
    frames_per_s = pedal.phone.frames / seconds
    yield row(
        "The page, as watched", f"{frames_per_s:.0f} frames a second", "10", frames_per_s >= 10
    )
    if laptop.box:
        yield link_row(laptop.views(), sent_s)


def link_row(views, ticks_s):
    changes = (now for then, now in pairwise(views) if now["bpm"] != then["bpm"])
    times_s = [each["monotonic_s"] for each in changes if each["playing"]]
    led_s, song_s = max(times_s, default=0) - min(times_s, default=0), ticks_s[-1] - ticks_s[0]
    return row(
        "The Link peer",
        f"led for {led_s:.0f} s of {song_s:.0f}, by {len(times_s)} changes of tempo",
        "nine tenths of the song",
        led_s > 0.9 * song_s,
    )


def kept_take_row(folder):
    [listed] = list_takes(folder)
    kept = open_recording(listed.path)
    result = replay(kept, kept.take.song, "clock", OutputFiles())
    lacking_s = max(listed.duration_s - soundfile.info(listed.audio).duration, 0)
    lacking_s = max(lacking_s, sum(until_s - from_s for from_s, until_s in kept.take.gaps_s))
    return row(
        "The kept take, replayed",
        f"{result.comparison['Night']}; {lacking_s:.2f} s of audio missing",
        "the same, and none",
        result.comparison["Night"].startswith("the same") and not (result.problem or lacking_s),
    )


def card_rows(folder, laptop):
    with (folder / "input.raw").open("wb") as file:
        for block in drumming(4 * CARD_S):
            block.astype(np.float32).tofile(file)
    (folder / "settings.toml").write_text(WITH_AUDIO + '[audio]\ndevice = "paced"\n')
    switches, delays_ms = SwitchSettings(), []
    with Jack(period_frames=256, real_time=True) as jack, every_core_loaded():
        os.environ |= jack.environment | alsa_environment(folder)
        with Pedal(folder, namespace=laptop.box) as pedal:
            pids = pedal.processes()
            pedal.delay_of_press_s(switches.count, lambda core: core.armed)
            before_s = {name: processor_s(name, pid) for name, pid in pids.items()}
            time.sleep(CARD_S)
            shares = {
                name: (processor_s(name, pids[name]) - before_s[name]) / CARD_S for name in pids
            }
            memory_mb = {name: resident_mb(pid) for name, pid in pids.items()}
            for _ in range(PRESSES // 2):
                for pin, has_acted in (
                    (switches.reset, lambda core: not (core.armed or core.playing)),
                    (switches.count, lambda core: core.armed),
                ):
                    delays_ms.append(1000 * pedal.delay_of_press_s(pin, has_acted))
    median_ms, slow_ms = np.percentile(delays_ms, [50, 95])
    yield row(
        "Footswitch to effect",
        f"median {median_ms:.1f} ms, 95th percentile {slow_ms:.1f} ms",
        "10 ms",
        slow_ms < 10,
    )
    yield row(
        "Share of one core",
        ", ".join(f"{name} {share:.1%}" for name, share in shares.items()),
        "engine and capture 5%",
        shares["engine"] + shares["capture"] < 0.05,
    )
    pedal_mb = sum(memory_mb[name] for name in PEDAL_PROCESSES)
    yield row(
        "Resident memory",
        f"{pedal_mb:.0f} MB, and {sum(memory_mb.values()):.0f} MB in all: "
        + ", ".join(f"{name} {each:.0f}" for name, each in memory_mb.items()),
        "engine, capture and panel 120 MB",
        pedal_mb < 120,
    )


def row(name, measured, goal, met):
    return [name, against_goal(measured, met), goal]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minutes", type=float, nargs="?", default=20)
    minutes = max(parser.parse_args().minutes, 0.25)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the load is ended too
    with tempfile.TemporaryDirectory() as name, LinkLaptop(folder := Path(name)) as laptop:
        rows = [*file_rows(folder, 60 * minutes, laptop), *card_rows(folder, laptop)]
    link = "A Link output beside the MIDI one leads a real peer."
    if laptop.absence:
        link = f"Link is left out: {laptop.absence}."
    note = (
        "The last three are from ALSA capture over a JACK dummy server, whose own threads and "
        f"shared memory are not counted; the rest from {minutes:g} minutes of a file. The OLED is "
        "redrawing, takes are kept with their audio, a client is watching the page and every core "
        f"is loaded throughout. {link}"
    )
    print(section("The live pedal", ["Figure", "Measured", "Goal"], rows, note))


if __name__ == "__main__":
    main()
