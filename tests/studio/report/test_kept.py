"""Reports on takes that the engine's real loop has kept."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support.box import SONG
from support.recording import RecordingBox

from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Command
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.kept import kept_log
from beatsync_pi._studio.report.page import html_page
from beatsync_pi._studio.report.review import Review


def finish(box):
    box.run_to_beat(-1).run_for(0.3).press(Command.RESET).run_for(0.6)
    return box.takes[-1]


@pytest.mark.parametrize(
    "output",
    [
        OutputSettings(offset_ms=-40),
        OutputSettings(profile="mainstage"),
        OutputSettings(profile="link", offset_ms=-30),
        OutputSettings(profile="cc", coarse_cc=21, fine_cc=70),
    ],
    ids=lambda output: output.profile,
)
def test_the_daw_is_where_what_was_sent_put_it(kept_takes, output):
    with RecordingBox(kept_takes, output) as box:
        take = finish(box.armed())
    review = Review(kept_log(take))
    true_s = np.array(SONG.beats_s) - take.zero_s
    assert review.beats_s[: len(true_s)] == pytest.approx(true_s, abs=0.005)
    assert len(review.following.distances) >= len(true_s) - 1
    assert review.following.median_s < 0.008
    assert words.daw_verdict(review) == "The DAW never lost the beat."


def test_a_pulled_cable_shows_though_the_box_kept_the_beat(kept_takes):
    with RecordingBox(kept_takes) as box:
        box.armed().run_to_beat(20).wire.fault = "No MIDI cable"
        review = Review(kept_log(finish(box)))
    assert re.fullmatch("bars 6 to [89]", words.lost_bars(review))
    assert review.following.together_share < 0.7
    assert "No MIDI cable" in html_page(review)


@pytest.mark.parametrize(
    ("gone", "back", "lost"), [(None, 7, "bars 1 to 2"), (12, 18, "bars 4 to 5")]
)
def test_a_link_peer_is_on_the_beat_as_soon_as_it_joins(kept_takes, gone, back, lost):
    with RecordingBox(kept_takes, OutputSettings(profile="link")) as box:
        box.armed()
        if gone:
            box.run_to_beat(gone)
        box.wire.fault = "No Link peer"
        box.run_to_beat(back).run_for(0.2).wire.fault = None
        review = Review(kept_log(finish(box)))
    assert words.lost_bars(review) == lost


def test_a_take_that_reached_no_daw_says_so_and_counts_its_faults(kept_takes):
    with RecordingBox(kept_takes) as box:
        box.wire.fault = "No MIDI cable"
        log = kept_log(finish(box.armed()))
    review = Review(replace(log, faults=[(1.0, "No MIDI cable")] * 23))
    assert words.summary_rows(review)["DAW"] == "nothing was sent to start it"
    assert "not listed: 3." in html_page(review)


def test_a_foot_has_the_last_word_on_where_the_bar_begins(kept_takes):
    with RecordingBox(kept_takes) as box:
        take = finish(box.armed().run_to_beat(9).press(Command.DOWNBEAT))
    review = Review(kept_log(take))
    assert review.beats_s[4] == pytest.approx(SONG.beats_s[1] - take.zero_s, abs=0.005)
    assert "marked the one" in html_page(review)


@pytest.mark.parametrize("nudge", [Command.NUDGE_BACK, Command.NUDGE_FORWARD])
@pytest.mark.parametrize("beat", [5, 20])
def test_a_stray_nudge_moves_no_bar_and_condemns_only_what_follows(kept_takes, nudge, beat):
    with RecordingBox(kept_takes) as box:
        take = finish(box.armed().run_to_beat(beat).press(nudge))
    review = Review(kept_log(take))
    true_s = np.array(SONG.beats_s) - take.zero_s
    assert review.beats_s[: len(true_s)] == pytest.approx(true_s, abs=0.01)
    assert beat <= review.following.lost_spans()[0][0] <= beat + 4


def test_a_take_cut_short_is_reported_without_the_libraries_that_the_box_lacks(
    kept_takes, tmp_path
):
    with RecordingBox(kept_takes) as box:
        path = box.armed().run_to_beat(20).takes[0].path
    program = (
        "import sys; sys.modules.update(soundfile=None, matplotlib=None, mir_eval=None);"
        "from beatsync_pi._cli.main import main; assert main() == 0"
    )
    flags = ["--html", "a.html", "--tempo-map", "a.mid", "--midi", "b.mid", "--musicxml", "a.xml"]
    subprocess.run(
        [sys.executable, "-c", program, "report", path, *flags], cwd=tmp_path, check=True
    )
    assert "cut short" in (tmp_path / "a.html").read_text("utf-8")


def test_only_another_meter_makes_it_replay_a_take(kept_takes, capsys):
    with RecordingBox(kept_takes) as box:
        path = str(finish(box.armed()).path)
    assert main(["report", path, "--meter", "4"]) == 0
    assert "as played live" in capsys.readouterr().out
    assert main(["report", path, "--meter", "2"]) == 0
    assert re.search("replayed.* of 2/4", capsys.readouterr().out, re.DOTALL)


def test_a_take_that_begins_in_mid_song_is_not_blamed_on_the_daw(kept_takes):
    with RecordingBox(kept_takes) as box:
        box.armed().run_to_beat(10).feed.losing = True
        box.run_for(1.3).feed.losing = False
        review = Review(kept_log(finish(box)))
    assert words.lost_bars(review) == ""
    assert "may be missing" in html_page(review)


def test_an_impossible_beat_is_refused(kept_takes):
    with RecordingBox(kept_takes) as box:
        take = box.armed().run_to_beat(6).takes[0]
    take.beats[1] = take.beats[1]._replace(aim_bpm=0)
    with pytest.raises(UserError, match="damaged"):
        kept_log(take)
