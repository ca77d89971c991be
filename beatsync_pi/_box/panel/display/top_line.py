"""The top line: the song or its section, and in their turn the faults."""

from functools import lru_cache

from beatsync_pi._box.panel.status import BoxStatus, Mode
from beatsync_pi._box.protocol import ShownSection

from .canvas import WIDTH, Canvas
from .lettering import NARROW, POINTER, SMALL, latin, widest_face
from .paging import Page, paginate

TOP_HEIGHT = 17
_GAP = 4


def draw_top_line(canvas: Canvas, status: BoxStatus, page: int) -> None:
    left = 0
    if status.nudge:
        canvas.text(0, 1, status.nudge, NARROW)
        left = NARROW.width(status.nudge) + _GAP + 2
    if status.section:
        _in_section(canvas, left, status, status.section, page)
    elif faults := _fault_pages(status, left):
        _bright(canvas, left, faults[page % len(faults)])
    elif status.state is Mode.STOPPED:
        _place_in_set_list(canvas, status)
    elif status.state in (Mode.ARMED, Mode.COUNTING):
        canvas.text(WIDTH, 1, status.song.meter, NARROW, "right")
        pages = paginate(
            latin(status.song.name), WIDTH - NARROW.width(status.song.meter) - 2 * _GAP
        )
        face, (line,) = pages[page % len(pages)]
        canvas.text(0, 1, line, face)
    else:  # a name that turned its pages in mid-song would catch the eye for nothing
        canvas.text(WIDTH, 0, "Bar", SMALL, "right")
        canvas.text(WIDTH, SMALL.height, str(status.bar), SMALL, "right")
        right = WIDTH - max(SMALL.width("Bar"), SMALL.width(str(status.bar))) - _GAP
        _fitted(canvas, left, right, "NUDGE" if status.nudge else latin(status.song.name))


def _place_in_set_list(canvas: Canvas, status: BoxStatus) -> None:
    song = status.song
    time = song.meter + (f"  {song.expected_bpm:.0f}" if song.expected_bpm else "")
    canvas.text(WIDTH, 1, time, NARROW, "right")
    if song.number:
        place = f"{song.number}  of  {song.of}"
        fits = NARROW.width(f"{place}  {time}") <= WIDTH
        canvas.text(0, 1, place if fits else str(song.number), NARROW)


def _in_section(
    canvas: Canvas, left: int, status: BoxStatus, section: ShownSection, page: int
) -> None:
    """A coming move is shown alone, since it is over within a bar. All else takes turns."""
    name, following, width = latin(section.name), latin(section.next), WIDTH - left
    if section.is_moving:
        _fitted(canvas, left, WIDTH, following or latin(status.song.name))
        return
    faults = _fault_pages(status, left)
    heard = paginate(f"Band in {latin(section.heard)}?", width) if section.heard else ()
    turn = page % (len(faults) + len(heard) + 1)
    if turn < len(faults):
        _bright(canvas, left, faults[turn])
    elif turn < len(faults) + len(heard):
        face, (line,) = heard[turn - len(faults)]
        canvas.text(left, 1, line, face)
    elif following:
        canvas.text(left, 1, _this_and_next(name, following, width), NARROW)
    else:
        _fitted(canvas, left, WIDTH, name or latin(status.song.name))


@lru_cache(maxsize=1)
def _this_and_next(name: str, following: str, width: int) -> str:
    """Each name has half the room, and whatever the other leaves."""
    between = f" {POINTER} "
    room = width - NARROW.width(between) - 2
    name = NARROW.cut(name, max(room // 2, room - NARROW.width(following)))
    return (name + between + NARROW.cut(following, room - NARROW.width(name))).lstrip(" ")


def _fault_pages(status: BoxStatus, left: int) -> list[Page]:
    clauses = [clause for fault in status.faults for clause in latin(fault).split(": ")]
    return [page for clause in clauses for page in paginate(clause or "Fault", WIDTH - left - _GAP)]


def _bright(canvas: Canvas, left: int, page: Page) -> None:
    canvas.fill(left, 0, WIDTH - left, TOP_HEIGHT)
    canvas.text((left + WIDTH) // 2, 1, page.lines[0], page.face, "centre", lit=False)


def _fitted(canvas: Canvas, left: int, right: int, text: str) -> None:
    face, (line,) = _cut_to_fit(text, right - left)
    canvas.text(left, 1, line, face)


@lru_cache(maxsize=1)
def _cut_to_fit(text: str, width: int) -> Page:
    face = widest_face(text, width)
    return Page(face, (face.cut(text, width),))
