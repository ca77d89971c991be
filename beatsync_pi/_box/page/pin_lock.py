"""The PIN, which stands between Wi-Fi and the box."""

import hmac
import math
import secrets
import threading
from collections import deque
from collections.abc import Callable

from beatsync_pi._engine.errors import UserError

FREE_GUESSES = 5
FIRST_WAIT_S, LONGEST_WAIT_S = 30, 900
MOST_PHONES = 32
COOKIE = "beatsync"


class WrongPinError(UserError):
    pass


class LockedOutError(UserError):
    """There were too many wrong guesses, so this one was not looked at."""


class PinLock:
    """For one PIN. Wrong guesses are counted for everybody together, as addresses cost nothing."""

    def __init__(self, pin: str, clock: Callable[[], float]) -> None:
        self._pin, self._clock = pin, clock
        self._tokens: deque[bytes] = deque(maxlen=MOST_PHONES)
        self._wrong_guesses = 0
        self._wait_s = FIRST_WAIT_S
        self._locked_until_s = -math.inf
        self._lock = threading.Lock()

    def admits(self, token: str) -> bool:
        with self._lock:
            return any(hmac.compare_digest(token.encode(), issued) for issued in self._tokens)

    def issue_token(self, guess: str) -> str:
        with self._lock:
            if (left_s := self._locked_until_s - self._clock()) > 0:
                raise LockedOutError(
                    f"too many wrong PINs: wait {math.ceil(left_s)} s, or use the USB cable"
                )
            if not hmac.compare_digest(guess.encode(), self._pin.encode()):
                self._count_wrong_guess()
                raise WrongPinError("that is not the PIN")
            self._tokens.append((token := secrets.token_urlsafe()).encode())
        return token

    def _count_wrong_guess(self) -> None:
        self._wrong_guesses += 1
        if self._wrong_guesses >= FREE_GUESSES:
            self._locked_until_s = self._clock() + self._wait_s
            self._wait_s = min(2 * self._wait_s, LONGEST_WAIT_S)


def token_in(cookie_header: str) -> str:
    """Not Bottle's `get_cookie`, which loses ours if another program's cookie is malformed."""
    cookies = (each.strip().partition("=") for each in cookie_header.split(";"))
    return next((value for name, _, value in cookies if name == COOKIE), "")
