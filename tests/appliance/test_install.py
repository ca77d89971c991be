"""The files that only a Pi's boot firmware or a HAT would read, as they are rendered."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from beatsync_pi._formats.settings import load_settings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs GNU's tools")

CHECKOUT = Path(__file__).parents[2]
OVERLAYS = {
    "hifiberry-dacplusadc": "hifiberry-dacplusadc",
    "hifiberry-dacplusadcpro": "hifiberry-dacplusadcpro",
    "pisound": "pisound",
    "audio-injector": "audioinjector-wm8731-audio",
    "codec-zero": "rpi-codeczero",
}


def from_profile(hat, variable):
    command = ["sh", "-c", f'. "$0"; echo "${variable}"', CHECKOUT / f"firmware/hats/{hat}.conf"]
    return subprocess.check_output(command, text=True)


def test_each_hat_replaces_the_last_and_the_owners_lines_stay(pi, install):
    original = (pi / "boot/firmware/config.txt").read_text()
    for hat, overlay in OVERLAYS.items():
        assert install(hat).returncode == 0
        ours = (pi / "boot/firmware/beatsync.txt").read_text()
        assert re.findall(r"(?m)^dtoverlay=(.+)", ours) == ["dwc2,dr_mode=peripheral", overlay]
        assert "\ndtparam=i2c_arm_baudrate=400000\n" in ours
    config = (pi / "boot/firmware/config.txt").read_text()
    assert config == original + "\n[all]\ninclude beatsync.txt\n"
    assert install(hat).stdout == ""
    mounts = {line.split()[1]: line.split()[3] for line in (pi / "etc/fstab").open()}
    assert (mounts["/"], mounts["/boot/firmware"]) == ("defaults,noatime,ro", "defaults,ro,nofail")


def test_wifi_that_netplan_made_is_kept_and_stays_secret(pi, install):
    name = "NetworkManager/system-connections/netplan-wlan0-Back stage.nmconnection"
    (pi / "run" / name).parent.mkdir(parents=True)
    (pi / "run" / name).write_text("[wifi-security]\npsk=secret\n")
    assert install("none").returncode == 0
    assert (pi / "etc" / name).read_text() == (pi / "run" / name).read_text()
    assert (pi / "etc" / name).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("hat", ["hifiberry", "../hats/pisound", ""])
def test_an_unknown_hat_changes_nothing(pi, install, hat):
    before = set(pi.rglob("*"))
    done = install(hat)
    assert done.returncode == 1
    assert "choose from: audio-injector codec-zero" in done.stderr
    assert set(pi.rglob("*")) == before


@pytest.mark.parametrize(
    ("hat", "text", "cause"),
    [
        *((hat, "[switches]\n[display]", None) for hat in OVERLAYS),
        *((hat, "[switches]\nreset = 18", "reset needs pin 18") for hat in OVERLAYS),
        ("codec-zero", "[switches]\ncount = 27", "count needs pin 27"),
        ("codec-zero", '[display]\nbus = "spi"', "dc_pin needs pin 24"),
        ("pisound", '[display]\nbus = "spi"\ndc_pin = 14\nreset_pin = 15', "spi_port needs pin 11"),
        ("audio-injector", '[display]\nbus = "spi"', None),
    ],
)
def test_settings_may_not_take_a_pin_of_the_hat(tmp_path, monkeypatch, hat, text, cause):
    monkeypatch.setenv("BEATSYNC_HAT_PINS", from_profile(hat, "PINS"))
    (tmp_path / "settings.toml").write_text(text)
    warning = load_settings(tmp_path).warning
    assert cause in warning if cause else warning is None


def test_the_box_has_the_libraries_that_the_project_asks_for():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    lines = (CHECKOUT / "deploy/requirements.txt").read_text().splitlines()
    on_box = {each.name: each for each in (Requirement(x) for x in lines if not x.startswith("#"))}
    asked = map(Requirement, project["dependencies"] + project["optional-dependencies"]["pi"])
    for each in asked:
        if each.name not in ("matplotlib", "mir_eval", "soundfile"):
            (pin,) = on_box[each.name].specifier
            assert pin.version in each.specifier, each
