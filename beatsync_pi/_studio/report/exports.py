"""The files that a review can be saved as."""

from beatsync_pi._studio.notation import Part, drum_track, musicxml, mxl, transcribe

from .page import html_page
from .review import Review
from .tempo_map import TICKS_PER_QUARTER, TempoMap


def html(review: Review) -> bytes:
    return html_page(review).encode(errors="replace")


def tempo_map(review: Review) -> bytes:
    grid = _grid(review)
    return grid.file_with(grid.click_track())


def drum_midi(review: Review) -> bytes:
    grid = _grid(review)
    return grid.file_with(drum_track(_part(review), TICKS_PER_QUARTER, grid.first_downbeat_tick))


def score(review: Review) -> bytes:
    return musicxml(_part(review), review.log.title)


def compressed_score(review: Review) -> bytes:
    return mxl(score(review))


def _part(review: Review) -> Part:
    return transcribe(review.log.strokes, review.beats_s, review.meter)


def _grid(review: Review) -> TempoMap:
    return TempoMap(review.beats_s, review.meter, review.log.title)
