"""The pins of the appliance's audio HAT, which firmware/bin/launch takes from its profile."""

import os

from .schema import ClashError


def refuse_pins_of_the_hat(**pins: int) -> None:
    taken = os.environ.get("BEATSYNC_HAT_PINS", "").split()
    for key, pin in pins.items():
        if str(pin) in taken:
            raise ClashError(f"{key} needs pin {pin}, which the audio HAT uses", key)
