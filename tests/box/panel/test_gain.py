"""Through the real pyalsaaudio and ALSA mixer, to the cards of fake_card.c."""

import ctypes
import subprocess
from pathlib import Path

import pytest
from support.system import library

from beatsync_pi._box.panel.checks.gain import find_gains
from beatsync_pi._engine.errors import UserError

CARDS = ("hifiberry_pro", "injector", "codec_zero", "no_gain")


@pytest.fixture(scope="module")
def configuration(tmp_path_factory):
    library("alsaaudio")
    folder = tmp_path_factory.mktemp("alsa")
    source, plugin = Path(__file__).with_name("fake_card.c"), folder / "fake_card.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-DPIC", source, "-o", plugin, "-lasound"], check=True
    )
    ctypes.CDLL(str(plugin))  # so that it stays loaded between mixers
    cards = "".join(f"ctl.{card}.type fake\n" for card in CARDS)
    (folder / "alsa.conf").write_text(f'ctl_type.fake.lib "{plugin}"\n{cards}')
    return folder / "alsa.conf"


@pytest.fixture(autouse=True)
def _cards(configuration, monkeypatch):
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(configuration))


@pytest.mark.parametrize(
    ("card", "lowest_db", "highest_db"),
    [("hifiberry_pro", -12, 40), ("injector", -34.5, 12), ("codec_zero", -54, 15)],
)
def test_each_input_is_set_by_itself_as_near_as_the_card_can(card, lowest_db, highest_db):
    left, right = find_gains(card, (0, 1))
    left.set(5.9)
    assert (left.db, right.db) == (6, 0)
    left.set(-100)
    right.set(100)
    assert [gain.db for gain in find_gains(card, (1, 0))] == [highest_db, lowest_db]


@pytest.mark.parametrize(
    ("card", "channels"),
    [("no_gain", (0, 1)), ("gone", (0, 1)), ("injector", (2, 3)), ("hifiberry_pro", (2,))],
)
def test_no_control_no_gain(card, channels):
    assert find_gains(card, channels) == []


def test_a_card_that_goes_is_one_line(monkeypatch, tmp_path):
    (gain,) = find_gains("injector", (0,))
    (tmp_path / "none.conf").write_text("# no cards\n")
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "none.conf"))
    with pytest.raises(UserError, match="cannot set the gain"):
        gain.set(0)
