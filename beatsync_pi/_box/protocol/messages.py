"""What may be asked of the engine, and what it reports.

Every `monotonic_s` is on the clock of `time.monotonic()`, which all processes share. A request has
no reply: its effect shows in the next status.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import get_args

from beatsync_pi._engine.core import Command, Drum, MidiCue, Signature, Song, Sounds, Status, Timbre
from beatsync_pi._formats.midi.drum_notes import DrumNotes

from .codec import Codec
from .song_pieces import Outline, PieceWanted, SongPiece

HEARTBEAT_INTERVAL_S = 1.0


@dataclass(frozen=True)
class Press:
    command: Command
    monotonic_s: float  # when the foot came down


@dataclass(frozen=True)
class SetSong:
    """While a song is cued or playing, this waits until it stops. It waits for its pieces too."""

    song: Song  # without what the outline stands for
    name: str = ""
    position: int | None = None  # in the set list; the engine only remembers it
    daw_cues: tuple[MidiCue, ...] = ()  # sent to every output
    outline: Outline | None = None


@dataclass(frozen=True)
class SetSegue:
    """The song to begin, with no count, if the one in force plays to its end. It serves once."""

    song: SetSong | None


@dataclass(frozen=True)
class Rejoin:
    """Brings back, on the next downbeat, each DAW that was cut off or has stopped.

    Send it after a DOWNBEAT press. A DAW that is playing is left alone, unless it cannot say so and
    this is the second request in two bars.
    """


@dataclass(frozen=True)
class SetOffset:
    output: int  # its index in the settings and in the status
    offset_ms: float  # negative sends early


@dataclass(frozen=True)
class SetDrumNotes:
    notes: DrumNotes


@dataclass(frozen=True)
class SetSounds:
    sounds: Sounds


@dataclass(frozen=True)
class Restart:
    """Starts the engine afresh, on the settings as they now are. Ignored in a song or a count."""


@dataclass(frozen=True)
class Subscribe:
    """Asks for a status now, at each change and many times a second."""

    strokes_and_beats: bool = False  # also every other kind of report


@dataclass(frozen=True)
class Heartbeat:
    """The panel sends one each HEARTBEAT_INTERVAL_S. After several are missed it is restarted."""


class FaultKind(StrEnum):
    INPUT = "input"  # the sound card or the electronic kit
    PICKUP = "pickup"
    OUTPUT = "output"
    DAW = "daw"
    TAKES = "takes"  # reported only between songs


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    text: str  # a few plain words, for the display


@dataclass(frozen=True)
class InputStatus:
    peak: float  # full scale 1, falling 20 dB a second
    clipping: bool  # within the last second
    dead: bool  # silent for bars while the other input was played


@dataclass(frozen=True)
class OutputStatus:
    port: str
    connected: bool
    offset_ms: float
    daw_running: bool | None  # None if the DAW does not say
    needs_rejoin: bool


@dataclass(frozen=True)
class ShownSection:
    name: str  # empty before the first marker
    bars_left: int | None  # with the present one; None in a last section that has no end
    next: str  # empty if the song ends there
    is_moving: bool = False  # the clock will go to `next` at the coming bar line
    heard: str = ""  # another section, in which the band seems to be
    is_repeating: bool = False  # the move is back within this section, not to one of the same name


@dataclass(frozen=True)
class EngineStatus:
    monotonic_s: float
    core: Status
    song: SetSong | None  # the one in force; None until one is set
    faults: tuple[Fault, ...]  # the worst first
    inputs: tuple[InputStatus, ...]  # kick then snare, or one for the whole kit; none for MIDI
    outputs: tuple[OutputStatus, ...]
    card: str | None = None  # the open sound card's mixer, as `hw:1`: soundcheck sets its gain
    section: ShownSection | None = None  # only while a song with sections plays
    signature: Signature | None = None  # of the present bar, while a song with a form plays
    segues: int = 0  # how often it has gone on into the next song by itself


@dataclass(frozen=True)
class HeardStroke:
    """Reported a little after the stroke, once its peak has passed."""

    monotonic_s: float
    drum: Drum
    strength: float
    peaks: tuple[float, ...]  # of each input during this stroke, full scale 1; none for MIDI
    timbre: Timbre = ()  # only on one input and while disarmed, as in a soundcheck


@dataclass(frozen=True)
class HeardNote:
    """From an electronic kit, whether or not it stands for a drum."""

    monotonic_s: float
    note: int
    velocity: int


@dataclass(frozen=True)
class SentBeat:
    monotonic_s: float  # when it is due, before any output's offset is added
    number: int  # of the song's own meter, whatever its chart's bars; 0 on the first downbeat


Request = (
    Press
    | SetSong
    | SetSegue
    | SongPiece
    | Rejoin
    | SetOffset
    | SetDrumNotes
    | SetSounds
    | Restart
    | Subscribe
    | Heartbeat
)
Report = EngineStatus | HeardStroke | HeardNote | SentBeat | PieceWanted

REQUESTS: Codec[Request] = Codec(get_args(Request))
REPORTS: Codec[Report] = Codec(get_args(Report))
