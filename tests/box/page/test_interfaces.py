"""Who can reach `beatsync page`, in three network namespaces: the box, a laptop and a phone."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from support.system import PATIENCE_S

ASK = """
import http.client, sys
connection = http.client.HTTPConnection(sys.argv[1], 80, timeout=20)
try:
    connection.request("GET", "/api/setup")
    print(connection.getresponse().status)
except ConnectionError:
    print("refused")
"""
CABLE, WIFI = "10.55.0.1", "192.0.2.1"


def ip(*words):
    subprocess.run(["ip", *" ".join(words).split()], check=True, capture_output=True)


@pytest.fixture
def hosts():
    names = [f"beatsync-{host}-{os.getpid()}" for host in ("box", "laptop", "phone")]
    with ExitStack() as stack:
        for name in names:
            try:
                ip("netns add", name)
            except (OSError, subprocess.CalledProcessError):
                pytest.skip("network namespaces need root and iproute2")
            stack.callback(ip, "netns delete", name)
            ip("-n", name, "link set lo up")
        yield names


def join(box, interface, address, other, other_address):
    ip("-n", box, "link add", interface, "type veth peer name eth0 netns", other)
    for host, device, own in ((box, interface, address), (other, "eth0", other_address)):
        ip("-n", host, "address add", own, "dev", device)
        ip("-n", host, "link set", device, "up")


def answer(host, address):
    command = ["ip", "netns", "exec", host, sys.executable, "-S", "-c", ASK, address]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def comes_to_be(wanted, host, address):
    deadline_s = time.monotonic() + PATIENCE_S
    while (found := answer(host, address)) != wanted and time.monotonic() < deadline_s:
        time.sleep(0.3)
    return found == wanted


def test_the_cable_is_open_and_wifi_needs_a_pin(hosts, folder):
    box, laptop, phone = hosts
    join(box, "wlan0", f"{WIFI}/24", phone, "192.0.2.2/24")
    ip("-n", phone, "route add", CABLE, "via", WIFI)
    page = [sys.executable, "-m", "beatsync_pi", "page", "--port", "80", "--config", folder]
    with subprocess.Popen(["ip", "netns", "exec", box, *page], stdout=subprocess.PIPE) as server:
        try:
            assert b"http://127.0.0.1:80/" in server.stdout.readline()
            assert answer(box, "127.0.0.1") == "200"
            for _ in range(2):  # the cable's interface comes late, and comes again
                join(box, "usb0", f"{CABLE}/29", laptop, "10.55.0.2/29")
                assert comes_to_be("200", laptop, CABLE)
                assert answer(phone, WIFI) == answer(phone, CABLE) == "refused"
                ip("-n", box, "link delete usb0")
            join(box, "usb0", f"{CABLE}/29", laptop, "10.55.0.2/29")

            (folder / "settings.toml").write_text("[page]\npin = 7351\n")
            assert comes_to_be("401", phone, WIFI)
            assert answer(phone, CABLE) == "401"
            ip("-n", box, "address add 2001:db8::1/64 dev wlan0 nodad")
            ip("-n", phone, "address add 2001:db8::2/64 dev eth0 nodad")
            assert comes_to_be("401", phone, "2001:db8::1")
            assert comes_to_be("200", laptop, CABLE)

            (folder / "settings.toml").unlink()
            assert comes_to_be("refused", phone, WIFI)
        finally:
            server.terminate()
    assert server.returncode == 0
