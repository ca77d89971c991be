"""A status for each screen. `python -m support.scenes` in tests/ redraws the pictures of them."""

from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageOps

from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.panel.status import BoxStatus, Mode, Prompt, ShownSong
from beatsync_pi._box.protocol import InputStatus, ShownSection

PICTURES = Path(__file__).parents[2] / "docs" / "screens"
SCALE, BORDER = 2, 3

SONG = ShownSong("Café Noir", 3, 12, "4/4", 4, 124)
QUIET = InputStatus(0.001, clipping=False, dead=False)
STOPPED = BoxStatus(Mode.STOPPED, 124, 0, 0, 0, 4, SONG, (QUIET, QUIET), (), (), None)
LOUD = (replace(QUIET, peak=0.5), replace(QUIET, peak=0.06))
LOCKED = replace(STOPPED, state=Mode.LOCKED, bpm=126.2, bar=17, beat=2, inputs=LOUD)


def named(name):
    return replace(STOPPED, song=replace(SONG, name=name))


def in_section(*section, **more):
    return replace(LOCKED, section=ShownSection(*section, **more))


def prompted(*prompt, **progress):
    return replace(STOPPED, prompt=Prompt(*prompt, **progress))


SCENES = {
    "ready": replace(STOPPED, song=ShownSong("", None, 0, "4/4", 4, None), inputs=(QUIET,)),
    "stopped": STOPPED,
    "other-script": named("Группа крови"),
    "long-name": named("Several Species of Small Furry Animals Gathered Together in a Cave"),
    "armed": replace(STOPPED, state=Mode.ARMED),
    "counting": replace(STOPPED, state=Mode.COUNTING, taps_counted=3, inputs=LOUD[::-1]),
    "locked": LOCKED,
    "unsure": replace(LOCKED, state=Mode.UNSURE, bpm=98, beat=3),
    "coasting": replace(LOCKED, state=Mode.COASTING, bpm=203, inputs=(QUIET, QUIET)),
    "holding": replace(
        LOCKED, state=Mode.HOLDING, bpm=111, beat=6, song=replace(SONG, beats_per_bar=7)
    ),
    "section": in_section("Verse", 12, "Chorus"),
    "section-moving": in_section("Verse", 1, "Chorus", is_moving=True),
    "section-again": in_section("Verse", 1, "Verse", is_moving=True, is_repeating=True),
    "section-heard": in_section("Verse", 5, "Chorus", heard="Bridge"),
    "waiting": replace(in_section("Bridge", 1, "Chorus"), state=Mode.WAITING),
    "nudged": replace(LOCKED, nudged_eighths=1),
    "fault": replace(
        LOCKED,
        bpm=107,
        faults=("Snare pickup is silent",),
        inputs=(replace(QUIET, clipping=True), replace(QUIET, dead=True)),
    ),
    "bad-file": replace(STOPPED, faults=("Bad setlist, line 12: using last good copy",)),
    "long-press": prompted("Let go for", "SOUNDCHECK", ("Keep holding to", "shut down")),
    "soundcheck": prompted("Soundcheck", "HIT SNARE", steps_done=2, steps=4),
    "soundcheck-result": prompted("Soundcheck", "PROBLEM", ("Kick good", "Snare too quiet")),
    "soundcheck-kit": replace(
        prompted("Soundcheck", "ALL GOOD", ("Kick learned", "Snare good", "Hi-hat not heard")),
        inputs=(),
    ),
    "soundcheck-sounds": replace(
        prompted("Soundcheck", "ALL GOOD", ("Kick learned", "Snare learned")), inputs=(QUIET,)
    ),
    "soundcheck-alike": replace(
        prompted("Soundcheck", "TOO ALIKE", ("Levels good", "Sounds not learned")), inputs=(QUIET,)
    ),
    "calibration": prompted("Latency", "MEASURING", steps_done=17, steps=28),
    "calibration-result": prompted("Latency", "-23.5 ms", ("Offset saved",)),
}


def picture(screen):
    """As the manual shows it."""
    framed = ImageOps.expand(screen, BORDER)
    return framed.resize((framed.width * SCALE, framed.height * SCALE), Image.Resampling.NEAREST)


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    for name, status in SCENES.items():
        picture(draw(status, 0)).save(PICTURES / f"{name}.png", optimize=True)
