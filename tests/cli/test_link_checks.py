"""What `check` and `doctor` say of a Link output."""

import pytest

from beatsync_pi._box.doctor import Machine, examine, link
from beatsync_pi._cli import check
from beatsync_pi._cli.main import main
from beatsync_pi._formats.settings import OutputSettings, Settings

LINK = '[[output]]\nprofile = "link"\n'


@pytest.mark.parametrize(
    ("text", "installed", "said", "is_good"),
    [
        (LINK + "offset_ms = -4\n", True, "Ableton Link on every network, offset -4 ms\n", True),
        (LINK + "notes = true\n", True, "its other keys are not used", True),
        (LINK, False, "Link is not installed", True),
        (LINK + LINK, True, "only one output can be link", False),
    ],
)
def test_check(tmp_path, capsys, monkeypatch, text, installed, said, is_good):
    monkeypatch.setattr(check, "is_installed", lambda: installed)
    (path := tmp_path / "settings.toml").write_text(f"version = 1\n{text}")
    assert (main(["check", str(path)]) == 0) == is_good
    assert said in capsys.readouterr().out


@pytest.mark.parametrize(
    ("installed", "usb_carrier", "seen", "remedy"),
    [
        (True, "1", "connected on usb0;", ""),
        (True, "0", "no network", "plug the laptop"),
        (False, "1", "not installed", "-m pip install LinkPython-extern"),
    ],
)
def test_doctor(tmp_path, monkeypatch, installed, usb_carrier, seen, remedy):
    monkeypatch.setattr(link, "is_installed", lambda: installed)
    for name, carrier in (("lo", "1"), ("usb0", usb_carrier)):
        (folder := tmp_path / "sys/class/net" / name).mkdir(parents=True)
        (folder / "carrier").write_text(f"{carrier}\n")
    findings = examine(Machine(tmp_path, None), Settings(outputs=(OutputSettings(profile="link"),)))
    assert seen in findings["Link"].seen
    assert remedy in findings["Link"].remedy if remedy else findings["Link"].remedy is None
    assert findings["USB gadget"].remedy is None  # though `port` is the gadget by default
    assert "Link" not in examine(Machine(tmp_path, None), Settings())
