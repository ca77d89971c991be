"""A review as one HTML page that needs no script and loads nothing."""

from collections.abc import Iterator
from importlib.resources import files

from beatsync_pi._studio.replay.recording import clock_time

from . import map_words, words
from .feel_charts import swing_chart, timing_chart, timing_reach_ms
from .map_chart import map_chart, section_styles
from .review import Review
from .svg import Markup, tag
from .timeline_charts import distance_chart, presses_in_song, tempo_chart

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<link rel="icon" href="data:,">'
)
_MOST_FAULTS = 20


def html_page(review: Review) -> str:
    style = Markup(files(__package__).joinpath("page.css").read_text("utf-8"))
    head = tag("head", _HEAD, tag("title", review.log.title), tag("style", style))
    body = tag(
        "body",
        tag("header", *_heading(review)),
        tag("section", *_tempo(review)),
        tag("section", *_sections(review)),
        tag("section", *_daw(review)),
        tag("section", *_feel(review)),
    )
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _heading(review: Review) -> Iterator[Markup]:
    log, following = review.log, review.following
    yield tag("h1", log.title, dir="auto")
    bars = "1 bar" if review.bars == 1 else f"{review.bars} bars"
    yield _aside(f"{bars} {words.meters(review)} · {clock_time(log.duration_s)} · {log.source}")
    if log.songs_s:
        yield _aside(f"The file has {words.several_songs(review)}.")
    yield tag("p", words.tempo_verdict(review), " ", words.daw_verdict(review), class_="verdict")
    if misfit := map_words.chart_misfit(review):
        yield tag("p", f"The chart {misfit}.")
    tiles = [_tile("Tempo", f"{review.usual_bpm:.0f} BPM", words.tempo_range(review))]
    if following.distances:
        typically = f"median {1000 * following.median_s:.0f} ms out"
        tiles.append(_tile("DAW in time", f"{following.together_share:.0%}", typically))
    tiles.append(_tile("Box locked", f"{following.locked_share:.0%}", "of beats"))
    yield tag("dl", *tiles, _tile("Feel", *words.feel(review)))


def _tempo(review: Review) -> Iterator[Markup]:
    yield tag("h2", "Tempo")
    rehearsed = {"rehearsed": "rehearsals"} if review.song_map.rehearsed else {}
    yield _key(band="band", daw="DAW", **rehearsed, rush="rushing", drag="dragging")
    strip = [map_chart(review)] if review.song_map.sections else []
    yield tag("figure", *strip, tempo_chart(review))
    changes = [
        tag(
            "li",
            tag("b", words.change_bars(change).capitalize()),
            f" {'rush' if change.share > 0 else 'drag'}: {words.change_size(review, change)}",
            class_="rush" if change.share > 0 else "drag",
        )
        for change in words.main_changes(review)
    ]
    if changes:
        yield tag("ul", *changes, class_="key changes")
    if review.pauses:
        yield _aside(f"The band paused in {words.paused_bars(review)}.")
    if review.after_holds:
        yield _aside(f"Holds: {words.held_bars(review)}.")
    if smaller := len(review.changes) - len(changes):
        yield _aside(f"Smaller changes, not listed: {smaller}.")


def _sections(review: Review) -> Iterator[Markup]:
    song_map = review.song_map
    rehearsed, sections = song_map.rehearsed, song_map.sections
    if not (sections or rehearsed):
        return
    yield tag("h2", "The song's map")
    if verdict := map_words.rehearsal_verdict(song_map):
        yield tag("p", f"Tonight was {verdict}.")
    if sections:
        verb = "come" if song_map.is_written else "were"
        yield _aside(f"The sections {verb} {map_words.origin(song_map)}.")
        heads = ["Section", "Bars", "BPM", *(["Rehearsed", "Tonight"] if rehearsed else [])]
        rows, styles = [tag("tr", *(tag("th", head) for head in heads))], section_styles(sections)
        for each in sections:
            name = tag("td", tag("bdi", each.name), class_=styles[each.name])
            bpms = (f"{bpm:.1f}" if bpm else "" for bpm in (each.bpm, each.rehearsed_bpm))
            cells = [map_words.section_bars(each), *bpms, map_words.against_rehearsals(each)]
            rows.append(tag("tr", name, *(tag("td", cell) for cell in cells[: len(heads) - 1])))
        yield tag("table", *rows)
    if moves := map_words.moves_made(review):
        yield _aside(f"Bars are counted as they were played. The song went {moves}.")
    if rehearsed and rehearsed.different_bars:
        bars = map_words.bar_list(rehearsed.different_bars)
        yield _aside(f"The kick and snare played something else in {bars}.")


def _daw(review: Review) -> Iterator[Markup]:
    yield tag("h2", "The DAW against the drummer")
    yield _aside("Each dot is a beat. Those in the green sound together; the rest are heard apart.")
    yield tag("figure", distance_chart(review))
    yield _key(locked="locked", unsure="unsure", coasting="coasting", lost="off the beat")
    presses = [
        tag("li", _when(review, seconds), f" {words.PRESS_NAMES[command]}")
        for seconds, command in presses_in_song(review)
    ]
    if presses:
        yield from (tag("h3", "Switches"), tag("ol", *presses))
    if faults := review.log.faults[:_MOST_FAULTS]:
        yield tag("h3", "Faults")
        yield tag("ul", *(tag("li", _when(review, seconds), f" {it}") for seconds, it in faults))
        if later := len(review.log.faults) - len(faults):
            yield _aside(f"Later faults, not listed: {later}.")


def _feel(review: Review) -> Iterator[Markup]:
    if any(review.swing):
        yield from (tag("h2", "Swing"), tag("div", swing_chart(review.swing), class_="swing"))
    if not review.timings:
        return
    yield tag("h2", "Timing in the bar")
    yield _aside(
        "Against the drummer's own beat and swing. The dot is a typical stroke, and the streak "
        "holds half of them: shorter is tighter."
    )
    reach_ms = timing_reach_ms([each for own in review.timings.values() for each in own])
    drums = (
        tag("div", tag("h3", name), tag("p", words.lean(own)), timing_chart(name, own, reach_ms))
        for voice, name in words.VOICE_NAMES.items()
        if (own := review.timings.get(voice))
    )
    yield tag("div", *drums, class_="drums")


def _when(review: Review, seconds: float) -> Markup:
    bar, time = review.bar_at(seconds), clock_time(seconds)
    return tag("b", f"Bar {bar}, {time}" if 1 <= bar <= review.bars else time)


def _tile(name: str, figure: str, detail: str) -> Markup:
    return tag("div", tag("dt", name), tag("dd", tag("b", figure), detail))


def _key(**names: str) -> Markup:
    return tag(
        "ul", *(tag("li", name, class_=style) for style, name in names.items()), class_="key"
    )


def _aside(text: str) -> Markup:
    return tag("p", text, class_="aside")
