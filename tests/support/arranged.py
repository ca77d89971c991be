"""Made-up songs with a form, in which every night differs a little."""

import random

from beatsync_pi._engine.core import Chart, Drum, Meter, Section, Signature, Stroke
from beatsync_pi._studio.learning.runs import Run
from beatsync_pi._studio.report.observations import PLACES, QuantisedNote

# A bar of 4/4 in sixteenths: the groove, then the fill that ends the section.
BARS = {
    "verse": ("K...S...K...S...", "K...S...SSSSSSSS"),
    "chorus": ("K.K.S..K..K.S.K.", "S.SS.SS.K.K.SSS."),
    "bridge": ("K..K..K.S.....K.", "KSSKSSKSSKSSK.S."),
    "solo": ("S.KKS.KKS.KKS.KK", "SSKKSSKKSSKKSSKK"),
    "funk": ("K..S.K.S.KS..S.K", "K.SS.SS.K.S..S.S"),
    "rest": ("................", "................"),
}
FORM = "verse:8 chorus:8 verse:8 chorus:8 bridge:8 chorus:8"
OTHER_SONG = "funk:16 solo:8 funk:16 solo:8"
_DRUMS = {"K": Drum.KICK, "S": Drum.SNARE}
_STRAY_CHANCE = 0.03  # of a kick in any gap of a groove


def sections_of(form):
    return [(name, int(bars)) for name, bars in (each.split(":") for each in form.split())]


def notes_of(form, night=0):
    """Slots and voices. The song ends with a kick on the downbeat after its last bar."""
    rng, text = random.Random(night), ""
    for name, bars in sections_of(form):
        groove, fill = BARS[name]
        stray_chance = _STRAY_CHANCE * (name != "rest")
        for mark in groove * (bars - 1):
            text += "K" if mark == "." and rng.random() < stray_chance else mark
        text += fill
    return [(3 * at, _DRUMS[mark]) for at, mark in enumerate(text + "K") if mark != "."]


def beats_of(form):
    return 4 * (sum(bars for _, bars in sections_of(form)) + 1)


def chart_of(form):
    sections, bar = [], 0
    for name, bars in sections_of(form):
        sections.append(Section(bar, name))
        bar += bars
    return Chart((bar + 1) * (Signature(4, 4),), sections=tuple(sections))


def run_of(form=FORM, night=0, beats=None, bpm=120, **fields):
    """Of those `beats` of the form, in that order. A note's time is that of its true place."""
    beats = range(beats_of(form)) if beats is None else beats
    played = notes_of(form, night)
    notes = [
        QuantisedNote(slot / PLACES * 60 / bpm, voice, slot + PLACES * (index - beat))
        for index, beat in enumerate(beats)
        for slot, voice in played
        if slot // PLACES == beat
    ]
    fields = {"name": f"night {night}", "meter": Meter(), "source": night, **fields}
    return Run(notes=notes, periods_s=[60 / bpm] * len(beats), **fields)


def strokes_of(form=FORM, night=0, bpm=120, start_s=1.0, count=True):
    rng, beat_s = random.Random(night), 60 / bpm
    taps = [(PLACES * beat, Drum.SNARE) for beat in range(-4, 0)] if count else []
    return [
        Stroke(start_s + (4 + slot / PLACES) * beat_s + rng.gauss(0, 0.004), drum, 0.8)
        for slot, drum in taps + notes_of(form, night)
    ]
