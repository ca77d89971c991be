"""Drums in, a foot on COUNT, MIDI out at the laptop's end of the cable, and what can go wrong."""

import json
import re
from pathlib import Path

import numpy as np
from PIL import Image
from support.gig import plain_take

from beatsync_pi._studio.simulation.sounds import pickup_sound

from . import guest
from .guest import sh, wait_until

CLOCK, START, STOP = 0xF8, 0xFA, 0xFC
COUNT_PIN, RESET_PIN, NEXT_PIN, PREVIOUS_PIN = 4, 5, 22, 6
RATE_HZ, TICKS_PER_BEAT = 48_000, 24
FIRST_BPM, LAST_BPM = 100, 110


def laptop(*steps):
    """Returns the times of each kind of byte, and when each step ended."""
    script = Path(__file__).with_name("laptop.py").read_bytes()
    said = json.loads(sh(f"python3 - {' '.join(steps)}", script))
    times_s = {
        kind: np.array([seconds for seconds, byte in said["heard"] if byte == kind])
        for kind in (CLOCK, START, STOP)
    }
    return times_s, said["marks"]


def count_in():
    laptop(*[f"press:{COUNT_PIN}", "wait:0.3"] * 4)
    wait_until(lambda: guest.status()["bar"], "the song to start")


def song():
    take = plain_take(10, lambda beat: np.interp(beat, [8, 24], [FIRST_BPM, LAST_BPM]))
    blocks = pickup_sound(take.strokes, RATE_HZ, round(take.duration_s * RATE_HZ))
    guest.put("/tmp/drums", np.concatenate(list(blocks)).tobytes())
    times_s, marks = laptop(
        *("open", "read:1", f"press:{COUNT_PIN}", "read:1", "play:/tmp/drums"),
        *(f"read:{take.duration_s + 1}", f"press:{RESET_PIN}", "read:2"),
    )
    (start_s,) = times_s[START]
    assert times_s[STOP][-1] > marks[f"press:{RESET_PIN}"]
    beats_s = times_s[CLOCK][times_s[CLOCK] >= start_s][::TICKS_PER_BEAT][: len(take.beats_s)]
    first_bpm, last_bpm = (60 / np.polyfit(range(8), s, 1)[0] for s in (beats_s[:8], beats_s[-8:]))
    late_s = beats_s - marks["play:/tmp/drums"] - take.beats_s
    worst_s = np.percentile(abs(late_s - np.median(late_s)), 95)
    found = (
        f"drums from {FIRST_BPM} to {LAST_BPM} BPM, clock from {first_bpm:.1f} to {last_bpm:.1f}; "
        f"95% of beats within {worst_s * 1000:.0f} ms of the median lag, "
        f"{np.median(late_s) * 1000:.0f} ms"
    )
    assert abs(first_bpm - FIRST_BPM) < 2, found
    assert abs(last_bpm - LAST_BPM) < 2, found
    assert worst_s < 0.06, found
    assert abs(np.median(late_s)) < 0.2, found  # with aplay's start; the off-beat is at 0.3
    return found


def oled():
    def name_on_screen():
        pages = np.frombuffer(bytes.fromhex(sh("busybox xxd -p /sys/kernel/debug/oled")), np.uint8)
        pixels = np.unpackbits(pages.reshape(8, 1, 128), axis=1, bitorder="little").reshape(64, 128)
        Image.fromarray(pixels * 255).save(guest.HOME / "oled.png")
        return pixels[18:48].tobytes()  # without the faults above and the meters below

    first = name_on_screen()
    assert any(first)
    laptop(f"press:{NEXT_PIN}")
    wait_until(lambda: name_on_screen() != first, "the next song on the OLED")
    assert guest.status()["song"]["name"] == "Slow One"
    laptop(f"press:{PREVIOUS_PIN}")
    wait_until(lambda: name_on_screen() == first, "the first song on the OLED")
    return "NUDGE turns the song, and the picture sent over I2C with it"


def require_playing_box():
    """Returns its faults."""
    require_clock()
    faults = guest.status()["faults"]
    assert not [each for each in faults if re.search("card|switch|display|Bad", each)], faults
    return faults


def require_clock():
    times_s, _ = laptop("open", "read:4")
    recent = np.count_nonzero(times_s[CLOCK] > times_s[CLOCK][-1] - 2)
    expected = 2 * guest.status()["bpm"] / 60 * TICKS_PER_BEAT
    assert abs(recent / expected - 1) < 0.1, f"{recent} ticks in 2 s, not {expected}"


def gadget_rebind():
    before = guest.service("InvocationID")
    sh("echo >/sys/kernel/config/usb_gadget/beatsync/UDC")
    wait_until(lambda: "No USB gadget" in guest.status()["faults"], "the fault")
    sh("systemctl restart beatsync-gadget")
    wait_until(lambda: "USB-Audio" in sh("cat /proc/asound/cards"), "the laptop's port")
    sh("udevadm settle")
    require_clock()
    assert guest.service("InvocationID") == before
    return "the clock returns, from the same engine"


def host_stops_reading():
    times_s, marks = laptop("open", "read:1", "close", "wait:10", "open", "read:0.25")
    burst = np.count_nonzero(times_s[CLOCK] > marks["wait:10"])
    assert burst < 2 * TICKS_PER_BEAT, f"a flood of {burst} ticks"
    wait_until(lambda: "Laptop is not listening" in guest.status()["faults"], "the fault")
    require_clock()
    return f"{burst} ticks in the first 0.25 s after 10 s away"


def _recovers_from(signal, result):
    before = guest.service("InvocationID")
    began_s = float(sh(f"kill -{signal} {guest.service('MainPID')}; cut -d' ' -f1 /proc/uptime"))
    guest.wait_for_restart(before)
    took_s = int(guest.service("ActiveEnterTimestampMonotonic")) / 1e6 - began_s
    assert f"result '{result}'" in sh(f"journalctl INVOCATION_ID={before}")
    require_clock()
    return f"ready again in {took_s:.1f} s"


def killed_engine():
    return _recovers_from("KILL", "signal")


def frozen_engine():
    return _recovers_from("STOP", "watchdog")
