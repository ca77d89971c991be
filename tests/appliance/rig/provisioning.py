"""From a fresh card to a box that needs only to be plugged in."""

import re

from . import guest
from .guest import sh

SET_LIST = 'version = 1\n\n[[song]]\nname = "Café Noir"\n\n[[song]]\nname = "Slow One"'


def require_set_list():
    assert sh("cat /data/settings/setlist.toml") == SET_LIST
    assert guest.status()["song"]["name"] == "Café Noir"


def provision():
    guest.insert_fresh_card()
    guest.power_on()
    guest.wait_for_ssh()
    guest.succeeds("provision")
    sh("sudo -u owner tee /data/settings/setlist.toml; sync", SET_LIST.encode())
    assert "dtoverlay=hifiberry-dacplusadc" in sh("cat /boot/firmware/beatsync.txt")
    sizes = sh("lsblk -no SIZE /dev/vda[123]").split()
    guest.cut_power()  # so that the card can be copied
    return "partitions of " + ", ".join(sizes)


def provision_again():
    before = guest.service("InvocationID")
    said = guest.succeeds("provision")
    assert re.search(r"changed=0 ", said), said
    assert guest.service("InvocationID") == before
    sh("findmnt --options ro /; findmnt --options ro /boot/firmware")
    require_set_list()
    return "changed=0, and the engine ran on"


def cold_boot():
    guest.boot()
    ready_s = int(guest.service("ActiveEnterTimestampMonotonic")) / 1e6
    assert guest.service("NRestarts") == "0"
    assert "network" not in sh("systemctl list-dependencies --after --all --plain beatsync")
    assert sh("systemctl is-system-running --wait || systemctl --failed") == "running"
    engine = sh(f"cat /proc/{guest.service('MainPID')}/status")
    assert re.search(r"CapEff:\s+0+\n", engine)
    assert not re.search(r"Uid:\s+0\s", engine)
    assert "SCHED_FIFO" in sh(f"chrt --pid {guest.service('MainPID')}")
    sh("beatsync doctor")
    require_set_list()
    sectors_written = [int(sh(f"cat /sys/block/vda/vda{n}/stat").split()[6]) for n in (1, 2)]
    assert sectors_written == [0, 0], sectors_written
    return f"ready {ready_s:.1f} s after the kernel started; nothing written to root or boot"
