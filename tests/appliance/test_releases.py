"""The real launcher and release logic, in a temporary root, with releases that only echo."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from release import switching
from release.bundle import Bundle
from release.service import Status
from release.shelf import RefusedError, Shelf

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs GNU's tools")

CHECKOUT = Path(__file__).parents[2]


class Packed:
    def __init__(self, name, ending=""):
        self.name, self._ending = name, ending

    def build(self, parent, like):
        python = parent / self.name / "bin/python"
        python.parent.mkdir(parents=True, exist_ok=True)
        python.write_text(f'#!/bin/sh\necho "{self.name}|$BEATSYNC_FAULT"\n{self._ending}')
        python.chmod(0o755)


class Box:
    """Plays systemd's part."""

    def __init__(self, root):
        self.root, self.shelf, self.state = root, Shelf(root), "stopped"
        for folder in ("opt/beatsync", "data/releases", "data/settings", "etc/beatsync", "run"):
            (root / folder).mkdir(parents=True)
        shutil.copy(CHECKOUT / "firmware/hats/pisound.conf", root / "etc/beatsync/hat.conf")
        switching.install_factory(self.shelf, Packed("1"))
        self.boot()

    def launch(self, action):
        command = [CHECKOUT / "firmware/bin/launch", action]
        environment = {"PATH": os.environ["PATH"], "BEATSYNC_ROOT": self.root}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    def restart(self):
        done = self.launch("start")
        self.running, *self.faults = re.findall(r"[^|\n]+", done.stdout)
        return done.returncode == 0 and self.launch("ready").returncode == 0

    def boot(self):
        shutil.rmtree(self.root / "run")
        (self.root / "run/beatsync").mkdir(parents=True)
        assert any(self.restart() for _ in range(5))
        return self.running

    def status(self, wanted=None):
        return Status(self.state, self.faults)

    def update(self, *packed):
        return switching.update(self.shelf, self, Packed(*packed))

    def kept(self):
        return sorted(each.name for each in self.shelf.releases.iterdir() if each.is_dir())


@pytest.fixture
def box(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sync", lambda: None)  # it would wait for every disk of this machine
    return Box(tmp_path)


def test_updates_last_and_two_releases_are_kept(box):
    for name in "234":
        assert box.update(name).startswith("changed")
        assert box.running == name == box.boot()
    assert box.kept() == ["3", "4"]
    assert box.update("4") == "4 is in use already"


def test_rolling_back_twice_comes_forward_again(box):
    with pytest.raises(RefusedError, match="no earlier release"):
        switching.roll_back(box.shelf, box)
    box.update("2")
    for name in "12":
        switching.roll_back(box.shelf, box)
        assert box.running == name == box.boot()


@pytest.mark.parametrize(
    ("ending", "flaw"), [("exit 1", "did not become ready"), ("echo '|No card'", "new faults")]
)
def test_a_bad_release_is_taken_back(box, ending, flaw):
    box.update("2")
    with pytest.raises(RefusedError, match=f"{flaw}.*went back to 2"):
        box.update("3", ending)
    assert (box.running, box.faults, box.boot(), box.kept()) == ("2", [], "2", ["2"])


@pytest.mark.parametrize("state", ["armed", "counting", "locked", "coasting"])
def test_nothing_is_switched_in_a_song(box, state):
    box.update("2")
    box.state = state
    for attempt in (lambda: box.update("3"), lambda: switching.roll_back(box.shelf, box)):
        with pytest.raises(RefusedError, match="a song is playing"):
            attempt()
    assert (box.running, box.kept()) == ("2", ["2"])


def test_a_song_that_begins_during_the_install_plays_on(box):
    class Slow(Packed):
        def build(self, parent, like):
            super().build(parent, like)
            box.state = "locked"

    with pytest.raises(RefusedError, match="a song is playing"):
        switching.update(box.shelf, box, Slow("2"))
    assert box.running == "1" == box.boot()


def test_a_boot_forgets_a_release_on_trial(box):
    Packed("2").build(box.shelf.releases, None)
    box.shelf.put_on_trial("2")
    assert box.restart()
    assert (box.running, box.boot(), box.faults) == ("2", "1", [])


def test_damage_falls_back_step_by_step_and_an_update_mends_it(box):
    box.update("2")
    box.update("3")
    for damaged, instead in ("32", "21"):
        Packed(damaged, "exit 1").build(box.shelf.releases, None)
        assert (box.boot(), box.faults) == (instead, ["Release damaged: using an older one"])
    box.update("3")
    assert (box.boot(), box.faults) == ("3", [])


def test_a_damaged_release_does_not_excuse_a_new_fault(box):
    box.update("2")
    Packed("2", "exit 1").build(box.shelf.releases, None)
    box.boot()
    with pytest.raises(RefusedError, match="new faults"):
        box.update("3", "echo '|No card'")


def test_provisioning_bad_checkouts_leaves_the_last_good_one_playing(box):
    for name in "23":
        switching.install_factory(box.shelf, Packed(name, "exit 1"))
        assert (box.boot(), box.faults) == ("1", ["Release damaged: using an older one"])
    switching.install_factory(box.shelf, Packed("4"))
    assert (box.boot(), box.faults) == ("4", [])
    kept = {each.name for each in box.shelf.factory.parent.iterdir()}
    assert kept == {"1", "4", "factory", "former"}


def test_rubbish_in_the_order_is_passed_over(box):
    (box.shelf.releases / "order.v1").write_bytes(b"\xff\xfe -x * \0\n")
    assert box.boot() == "1"
    box.update("2")
    assert box.boot() == "2"


def test_without_a_data_area_the_factory_release_plays(box):
    box.update("2")
    shutil.rmtree(box.root / "data")
    assert (box.boot(), box.faults) == ("1", ["Data area damaged: using spare settings"])
    with pytest.raises(RefusedError, match="data area is damaged"):
        box.update("3")


def test_a_checkout_always_packs_to_the_same_name(tmp_path):
    command = [sys.executable, CHECKOUT / "deploy/bundle.py", CHECKOUT, tmp_path]
    (path,) = {Path(subprocess.check_output(command, text=True).strip()) for _ in range(2)}
    assert Bundle(path).name == path.stem


@pytest.mark.parametrize("link", ["no", "yes"])
def test_a_bundle_has_all_of_the_package_and_link_only_if_asked(tmp_path, link):
    command = [sys.executable, CHECKOUT / "deploy/bundle.py", CHECKOUT, tmp_path, f"--link={link}"]
    with zipfile.ZipFile(subprocess.check_output(command, text=True).strip()) as archive:
        packed = {Path(name) for name in archive.namelist()}
        assert (b"LinkPython" in archive.read("requirements.txt")) == (link == "yes")
    for path in (CHECKOUT / "beatsync_pi").rglob("[!.]*.*"):
        assert path.suffix in (".so", ".pyc") or "source" / path.relative_to(CHECKOUT) in packed


@pytest.mark.parametrize("label", [None, b"beatsync bundle 2: 1.0", b"beatsync bundle 1: ../etc"])
def test_what_is_not_a_bundle_is_refused(tmp_path, label):
    path = tmp_path / "bundle.zip"
    path.write_text("half a download")
    if label:
        with zipfile.ZipFile(path, "w") as archive:
            archive.comment = label
    with pytest.raises(RefusedError, match="not a bundle"):
        Bundle(path)
