"""The USB network link, and what the band reaches over it: the page, its takes, and Link."""

import json
import re
import shlex
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

from . import guest
from .guest import sh, wait_until
from .playing import RESET_PIN, count_in, laptop, require_clock

_BOX = "10.55.0.1"
_LINK_PEER = b"""
import link, time
peer = link.Link(87)
peer.startStopSyncEnabled = peer.enabled = True
for _ in range(100):
    time.sleep(0.2)
    if (session := peer.captureAppSessionState()).isPlaying():
        break
print(session.isPlaying(), session.tempo())
"""


@contextmanager
def _cable():
    """The laptop's end is moved to a network namespace, so that packets must cross the cable."""
    link = sh("ls /sys/bus/usb/drivers/cdc_ncm/*/net")
    try:
        yield sh(f"""
            ip netns add laptop
            ip link set {link} netns laptop
            ip -n laptop link set {link} up
            echo '#!/bin/sh
            [ $1 != bound ] || ip address add $ip/$mask dev $interface
            echo "router=$router."' >/tmp/up
            chmod +x /tmp/up
            ip netns exec laptop busybox udhcpc -q -n -t 10 -i {link} -s /tmp/up 2>&1
        """)
    finally:
        sh(f"ip -n laptop link set {link} netns 1; ip netns delete laptop")


def _fetch(path, body=None):
    command = ["ip", "netns", "exec", "laptop", "busybox", "wget", "-qO-", f"http://{_BOX}{path}"]
    if body is not None:
        command += ["--header", f"Origin: http://{_BOX}", "--post-data", json.dumps(body)]
        command += ["--header", "Content-Type: application/json"]
    return sh(shlex.join(command))


def _wait_for_page():
    wait_until(lambda: sh("ss -Hlt '( sport = 80 )' | grep -v %lo || true"), "the page", 300, 3)


def _status_on_wifi():
    """The guest's other interface stands in for Wi-Fi. None if nothing listens there."""
    connection = HTTPConnection("127.0.0.1", guest.page_port(), timeout=60)
    with suppress(ConnectionError):
        connection.request("GET", "/api/set-list")
        return connection.getresponse().status


def _choose_profile(profile):
    before, setup = guest.service("InvocationID"), json.loads(_fetch("/api/setup"))
    output = {"output": setup["outputs"][0] | {"profile": profile}, "was_at": 0}
    _fetch("/api/setup", {"revision": setup["revision"], "outputs": [output]})
    guest.wait_for_restart(before)


def usb_network():
    with _cable() as lease:
        assert "SSH-2.0" in sh(f"echo | ip netns exec laptop busybox nc -w 30 {_BOX} 22")
    assert "BeatSync Pi" in sh("cat /sys/bus/usb/devices/*/product")
    assert "router=." in lease
    assert not re.search(r"router=\d", lease)
    return f"a lease with no route, and ssh answers on {_BOX}"


def page():
    with _cable():
        _wait_for_page()
        assert "BeatSync" in _fetch("/")
        assert json.loads(_fetch("/api/set-list"))["songs"][0]["name"] == "Café Noir"
        assert _status_on_wifi() is None
        _fetch("/api/pin", {"pin": "4711"})
        assert wait_until(_status_on_wifi, "the page on Wi-Fi") == 401
        _fetch("/api/pin", {"pin": ""})
        wait_until(lambda: _status_on_wifi() is None, "Wi-Fi to be closed")
    return "open on the cable; on the other interface closed, or asking for the PIN once one is set"


def kept_take():
    """Of the song that was played before."""
    with _cable():
        _wait_for_page()
        take = max(json.loads(_fetch("/api/takes"))["takes"], key=lambda each: each["duration_s"])
        made = json.loads(_fetch("/api/report", {"number": take["number"], "kind": "html"}))
        report = _fetch(made["url"])
    assert "Café Noir" in report
    assert "<svg" in report
    replayed = sh(f"beatsync replay /data/takes/{take['number']:05}*.take")
    assert re.search(r"the same \d+ beats as on the night", replayed), replayed
    return f"{take['duration_s']:.0f} s long; the box replays it the same, and makes its report"


def link():
    with _cable():
        _wait_for_page()
        _choose_profile("link")
        try:
            count_in()
            peer = "ip netns exec laptop /opt/beatsync/factory/bin/python -"
            playing, bpm = sh(peer, _LINK_PEER).split()
            assert playing == "True"
            assert abs(float(bpm) - guest.status()["bpm"]) < 0.5, bpm
        finally:
            laptop(f"press:{RESET_PIN}")
            _choose_profile("clock")
    require_clock()
    return f"chosen on the page; a peer across the cable joins a song at {float(bpm):.1f} BPM"
