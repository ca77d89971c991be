"""The files that a review can be saved as."""

from beatsync_pi._engine.core import Stroke
from beatsync_pi._studio.notation import Part, drum_track, musicxml, mxl, transcribe

from .lead_in import TICKS_PER_QUARTER
from .observations import PLACES
from .page import html_page
from .review import Review
from .tempo_map import TempoMap

_EARLY_S = 0.06  # a stroke this near the end of a hold is the next beat, played early


def html(review: Review) -> bytes:
    return html_page(review).encode(errors="replace")


def tempo_map(review: Review) -> bytes:
    grid = _grid(review)
    return grid.file_with(grid.click_track())


def drum_midi(review: Review) -> bytes:
    grid = _grid(review)
    return grid.file_with(drum_track(_part(review), TICKS_PER_QUARTER, grid.first_downbeat_tick))


def score(review: Review) -> bytes:
    return musicxml(_part(review), review.log.title, review.song_map.markers)


def compressed_score(review: Review) -> bytes:
    return mxl(score(review))


def _part(review: Review) -> Part:
    """The time that a hold added is cut out, with whatever was played in it."""
    timeline, waits_s = review.timeline, review.hindsight.waits_s
    cuts_s = [(timeline.seconds_at(beat) - _EARLY_S, wait_s) for beat, wait_s in waits_s.items()]

    def in_tempo_s(seconds: float) -> float:
        return seconds - sum(wait_s for end_s, wait_s in cuts_s if end_s <= seconds)

    def is_held(stroke: Stroke) -> bool:
        return any(end_s - wait_s < stroke.seconds < end_s for end_s, wait_s in cuts_s)

    kept = (each for each in review.log.strokes if not is_held(each))
    strokes = sorted(each._replace(seconds=in_tempo_s(each.seconds)) for each in kept)
    slots = review.grid.beat_slots(range(review.bars))
    beats_s = [in_tempo_s(timeline.seconds_at(slot / PLACES)) for slot in slots]
    return transcribe(strokes, beats_s, review.meter, review.grid.ruler.chart)


def _grid(review: Review) -> TempoMap:
    return TempoMap(review.timeline, review.grid, review.log.title, review.song_map.markers)
