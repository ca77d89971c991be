"""Finding what is wrong with the machine under the box. It only looks, and changes nothing."""

from .examinations import examine
from .finding import Finding
from .machine import Machine, engine_process
from .songs import examine_songs

__all__ = ["Finding", "Machine", "engine_process", "examine", "examine_songs"]
