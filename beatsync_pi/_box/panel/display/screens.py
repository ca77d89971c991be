"""The screens. In a song a drummer reads shapes and not words, so whatever matters then is a large
shape or a large digit. Names and faults are 14 pixels high, and only labels are in small print."""

from PIL import Image

from beatsync_pi._box.panel.checks.levels import decibels
from beatsync_pi._box.panel.status import BoxStatus, Mode, Prompt
from beatsync_pi._box.protocol import ShownSection

from . import signs
from .canvas import DIGIT_GAP, DIGIT_HEIGHT, DIGIT_WIDTH, HEIGHT, WIDTH, Canvas
from .lettering import BOLD, LARGE, NARROW, SMALL, Face, latin, widest_face
from .paging import paginate
from .top_line import TOP_HEIGHT, draw_top_line

METER_RANGE_DB = 48

_CENTRE = WIDTH // 2
_MAIN_Y = TOP_HEIGHT + 1
_BOXES_Y, _BOXES_HEIGHT = 51, 5
_METERS_Y, _METER_HEIGHT = 57, 3
_SIGN_X = WIDTH - signs.SIDE
_MOST_BOXES = 8
_MOST_BARS_LEFT = 99  # two digits
_NAME_ROWS = _PROMPT_ROWS = 2
_BANNER = Face(bold=True, wide=3, tall=4)
_WAIT = Face(bold=True, wide=3, tall=3)


def draw(status: BoxStatus, page: int) -> Image.Image:
    """Faults, and the parts of a long text, take turns as `page` counts up."""
    canvas = Canvas()
    if status.prompt:
        _prompt(canvas, status.prompt, page)
    else:
        draw_top_line(canvas, status, page)
        if status.state is Mode.STOPPED:
            _name(canvas, latin(status.song.name) or "READY", page)
        elif status.state in (Mode.ARMED, Mode.COUNTING):
            _counting(canvas, status)
        else:
            _playing(canvas, status)
    _meters(canvas, status)
    return canvas.image


def _name(canvas: Canvas, name: str, page: int) -> None:
    pages = paginate(name, WIDTH, _NAME_ROWS)
    face, lines = pages[page % len(pages)]
    top = _MAIN_Y + 2 + (_NAME_ROWS - len(lines)) * face.height // 2
    for row, line in enumerate(lines):
        canvas.text(_CENTRE, top + row * (face.height + 1), line, face, "centre")
    if len(pages) > 1:  # a dot for each page, and a dash for this one
        for index in range(len(pages)):
            width = 6 if index == page % len(pages) else 2
            canvas.fill(WIDTH - 7 * (len(pages) - index) - width // 2, _METERS_Y - 3, width, 2)


def _counting(canvas: Canvas, status: BoxStatus) -> None:
    if status.taps_counted:
        width = _digits_width(len(str(status.taps_counted)))
        canvas.number(_CENTRE + width // 2, _MAIN_Y, status.taps_counted)
    else:
        canvas.fill(0, _MAIN_Y, WIDTH, DIGIT_HEIGHT)
        canvas.text(_CENTRE, _MAIN_Y + 2, "ARMED", _BANNER, "centre", lit=False)
    canvas.boxes(_BOXES_Y, _BOXES_HEIGHT, status.taps_needed, range(status.taps_counted))


def _playing(canvas: Canvas, status: BoxStatus) -> None:
    section, beat = status.section, range(status.beat - 1, status.beat)
    if status.state is Mode.WAITING:
        canvas.text(0, _MAIN_Y + 6, "WAIT", _WAIT)
        beat = range(0)
    elif section and section.is_moving:
        _move(canvas, section)
    elif section and section.bars_left is not None and section.bars_left <= _MOST_BARS_LEFT:
        _bars_left(canvas, section.bars_left, status.bpm)
    else:
        canvas.number(_digits_width(3), _MAIN_Y, round(status.bpm))
    signs.draw_mode(canvas, _SIGN_X, _MAIN_Y, status.state)
    canvas.boxes(_BOXES_Y, _BOXES_HEIGHT, status.song.beats_per_bar, beat)


def _bars_left(canvas: Canvas, bars: int, bpm: float) -> None:
    canvas.number(_digits_width(2), _MAIN_Y, bars)
    x = _digits_width(2) + DIGIT_GAP
    canvas.text(x, _MAIN_Y, "bar" if bars == 1 else "bars", NARROW)
    canvas.text(x, _MAIN_Y + DIGIT_HEIGHT - SMALL.height + 1, f"{bpm:.0f}bpm", SMALL)


def _move(canvas: Canvas, section: ShownSection) -> None:
    """The top line says where to."""
    signs.draw_arrow(canvas, 0, _MAIN_Y, backwards=section.is_repeating)
    word = "AGAIN" if section.is_repeating else "NEXT" if section.next else "END"
    canvas.text(signs.SIDE + 2 * DIGIT_GAP, _MAIN_Y + 9, word, NARROW)


def _digits_width(count: int) -> int:
    return count * (DIGIT_WIDTH + DIGIT_GAP) - DIGIT_GAP


def _prompt(canvas: Canvas, prompt: Prompt, page: int) -> None:
    canvas.text(0, 0, prompt.title, SMALL)
    top = SMALL.height + 1
    canvas.text(_CENTRE, top, prompt.headline, widest_face(prompt.headline, WIDTH), "centre")
    top += LARGE.height
    if lines := [part for line in prompt.lines for part in NARROW.wrap(line, WIDTH)]:
        firsts = range(0, len(lines), _PROMPT_ROWS)
        for row, line in enumerate(lines[firsts[page % len(firsts)] :][:_PROMPT_ROWS]):
            canvas.text(_CENTRE, top + row * NARROW.height, line, NARROW, "centre")
    top += SMALL.height
    if prompt.steps > _MOST_BOXES:
        canvas.frame(0, top, WIDTH, LARGE.height)
        canvas.fill(0, top, WIDTH * prompt.steps_done // prompt.steps, LARGE.height)
    else:
        canvas.boxes(top, LARGE.height, prompt.steps, range(prompt.steps_done))


def _meters(canvas: Canvas, status: BoxStatus) -> None:
    labels = ("K", "S") if len(status.inputs) > 1 else ("IN",)
    for index, (label, heard) in enumerate(zip(labels, status.inputs, strict=False)):
        left, right = index * (_CENTRE + 2), WIDTH if label != "K" else _CENTRE - 2
        canvas.text(left, _METERS_Y, label, SMALL)
        left += SMALL.width(label) + 2
        if heard.clipping or heard.dead:
            canvas.fill(left, _METERS_Y, 6, HEIGHT - _METERS_Y)
            canvas.fill(right - 6, _METERS_Y, 6, HEIGHT - _METERS_Y)
            word = "CLIP" if heard.clipping else "DEAD"
            canvas.text((left + right) // 2, _METERS_Y, word, BOLD, "centre")
            continue
        share = min(max(1 + decibels(heard.peak) / METER_RANGE_DB, 0), 1)
        canvas.fill(left, HEIGHT - 1, right - left, 1)
        canvas.fill(left, HEIGHT - _METER_HEIGHT, round(share * (right - left)), _METER_HEIGHT)
