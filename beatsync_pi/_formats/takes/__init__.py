"""Kept takes: their folder, their format, and reading them."""

from .folder import TAKES_VARIABLE, takes_folder
from .listing import ListedTake, list_takes
from .take import KeptBeat, KeptPress, Sent, Take

__all__ = [
    "TAKES_VARIABLE",
    "KeptBeat",
    "KeptPress",
    "ListedTake",
    "Sent",
    "Take",
    "list_takes",
    "takes_folder",
]
