"""BeatSync Pi keeps a DAW on a live drummer's beat and bar.

A program of your own gets the beat from `Follower`. Every module behind an underscore is private.
"""

from typing import TYPE_CHECKING

__all__ = ["Beat", "Follower"]

if TYPE_CHECKING:
    from ._engine.follower import Beat, Follower
else:
    # Every process of the box runs this file, and the real-time ones must not load numpy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._engine import follower

        return getattr(follower, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
