"""The plug is pulled, and the card is full or damaged."""

import time
import tomllib

from beatsync_pi._formats.takes import Take

from . import guest, supplies
from .guest import sh, wait_until
from .playing import RESET_PIN, count_in, require_playing_box
from .provisioning import require_set_list

# Both values change in each write, so a mixture of two writes would show.
_WRITER = """
import itertools, pathlib
from beatsync_pi._formats.settings.editing import store_audio
folder = pathlib.Path("/data/settings")
for count in itertools.count(1):
    gain_db = count % 600 / 10
    store_audio(folder, {"kick_gain_db": gain_db, "snare_gain_db": -gain_db})
    print(gain_db, flush=True)
"""
# A test that is true from that moment of an update on, and the release that must be in use after.
_MOMENTS = {
    "copying": ("ls /data/releases/.building-*/release/lib", "old"),
    "checking": ("pgrep -f self_chec[k]", "old"),
    "on trial": ("grep -x $new /run/beatsync/started", "old"),
    "committing": ("grep -qx $new /data/releases/order.part /data/releases/order.v1", "either"),
    "committed": ("grep -x $new /data/releases/order.v1 && test ! -e /run/beatsync-trial", "new"),
}


def _reboot_whole():
    guest.boot()
    assert guest.service("NRestarts") == "0"
    faults = require_playing_box()
    assert not [fault for fault in faults if "damaged" in fault], faults
    require_set_list()


def cuts_in_settings():
    for cut in range(4):
        guest.put("/tmp/writer.py", _WRITER.encode())
        with guest.start(
            "runuser -u beatsync /opt/beatsync/factory/bin/python /tmp/writer.py"
        ) as w:
            assert w.stdout.readline()
            time.sleep(0.3 + 0.137 * cut)
            guest.cut_power()
            saved_db = float([b"0.1", *w.stdout.read().split()][-1])
        _reboot_whole()
        audio = tomllib.loads(sh("cat /data/settings/settings.toml"))["audio"]
        assert audio["kick_gain_db"] == -audio["snare_gain_db"] >= saved_db, (audio, saved_db)
    return "4 cuts; each time ready, with one whole write, and none lost that had returned"


def cuts_in_updates():
    outcomes = []
    for moment, (reached, expected) in _MOMENTS.items():
        bundle = supplies.bundle(supplies.variant(f"cut-{time.time():.0f}"))
        allowed = {"old": guest.releases()[0], "new": bundle.stem}
        guest.put("/run/bundle.zip", bundle.read_bytes())
        with guest.start(f"""
            new={bundle.stem}
            rm -rf /data/releases/.building-*
            beatsync-release update /run/bundle.zip >/run/said 2>&1 &
            reached() {{ {reached}; }} >/dev/null 2>&1
            until reached; do kill -0 $! || reached || exec cat /run/said; sleep 0.1; done
            echo now
        """) as update:
            assert (said := update.stdout.readline()) == b"now\n", f"before {moment}: {said}"
            guest.cut_power()
        _reboot_whole()
        (outcome,) = (age for age, name in allowed.items() if name == guest.releases()[0])
        assert expected in (outcome, "either"), f"{moment}: the {outcome} release"
        outcomes.append(f"{moment}: {outcome}")
    return "; ".join(outcomes)


def cut_in_a_song():
    count_in()
    sh("sleep 4")
    status = guest.status()
    guest.cut_power()
    _reboot_whole()
    path = guest.HOME / "cut.take"
    path.write_text(sh('cat "$(ls /data/takes/*.take | tail -1)"') + "\n")
    take, played = Take(path), 4 * (status["bar"] - 1) + status["beat"] - 1
    assert take.ending is None
    assert (played - take.beats[-1].number) * 60 / status["bpm"] <= 1, (status, take.beats[-1])
    return f"cut at beat {played}; the take holds beat {take.beats[-1].number}"


def _plays_and_says(words):
    faults = require_playing_box()
    assert any(words in fault for fault in faults), faults
    sh("beatsync ctl count")
    wait_until(lambda: guest.status()["state"] == "armed", "the box to arm")
    sh("beatsync ctl reset")
    return f'plays, and says "{next(fault for fault in faults if words in fault)}"'


def full_data_area():
    sh("fallocate --length 100G /data/ballast || true; cat /dev/zero >/data/crumbs || sync")
    try:
        guest.boot()
        found = _plays_and_says("Data area full")
        require_set_list()
    finally:
        sh("rm /data/ballast /data/crumbs; sync")
    return found


def damaged_release():
    if guest.releases()[0].endswith("(factory)"):  # after the rollback; that one is read-only
        sh("beatsync-release rollback")
    in_use, earlier = guest.releases()
    sh(f"truncate --size 100 /data/releases/{in_use}/lib/*/*/beatsync_pi/_engine/core/*.so; sync")
    guest.boot("Failed to start")  # the console does not show the later tries
    wait_until(lambda: guest.service("ActiveState") == "active", "an older release", 300, 5)
    found = _plays_and_says("Release damaged")
    assert guest.releases()[0] == earlier
    return found


def damaged_data_area():
    """The first 600 MB hold the superblock and every copy of it that a repair looks for."""
    sh("fsfreeze --freeze /data; dd if=/dev/zero of=/dev/vda3 bs=4M count=150 oflag=direct")
    guest.boot()
    found = _plays_and_says("Data area damaged")
    assert "(factory)" in guest.releases()[0]
    sh("/usr/local/lib/beatsync/bin/data-area erase; systemctl restart beatsync")
    assert not any("damaged" in fault for fault in guest.status()["faults"])
    return found + "; erasing mends it"


def shutdown():
    grounded = "/sys/module/pedalboard/parameters/grounded"
    with guest.start(f"echo {1 << RESET_PIN} >{grounded}; sleep 7; echo 0 >{grounded}"):
        wait_until(lambda: not guest.is_on(), "the box to power off")
    return "a long press of RESET powers it off"
