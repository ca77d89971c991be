"""The PIN, which stands between Wi-Fi and the box."""

import hmac
import math
import secrets
import threading
from collections import deque
from collections.abc import Callable
from http import HTTPStatus

from .web import JSON, RefusedError, Request, Response, member

FREE_GUESSES = 5
FIRST_WAIT_S, LONGEST_WAIT_S = 30, 900
MOST_PHONES = 32
_COOKIE = "beatsync"
_REMEMBERED_S = 7 * 24 * 3600


class PinLock:
    """For one PIN. Wrong guesses are counted for everybody together, as addresses cost nothing."""

    def __init__(self, pin: str, clock: Callable[[], float]) -> None:
        self._pin, self._clock = pin, clock
        self._tokens: deque[bytes] = deque(maxlen=MOST_PHONES)
        self._wrong_guesses = 0
        self._wait_s = FIRST_WAIT_S
        self._locked_until_s = -math.inf
        self._lock = threading.Lock()

    def admits(self, request: Request) -> bool:
        cookies = (each.strip().partition("=") for each in request.header("Cookie").split(";"))
        shown = next((value for name, _, value in cookies if name == _COOKIE), "").encode()
        with self._lock:
            return any(hmac.compare_digest(shown, token) for token in self._tokens)

    def log_in(self, request: Request) -> Response:
        guess = member(request.json(), "pin", str).strip()
        with self._lock:
            if (left_s := self._locked_until_s - self._clock()) > 0:
                cause = f"too many wrong PINs: wait {math.ceil(left_s)} s, or use the USB cable"
                raise RefusedError(HTTPStatus.TOO_MANY_REQUESTS, cause)
            if not hmac.compare_digest(guess.encode(), self._pin.encode()):
                self._count_wrong_guess()
                raise RefusedError(HTTPStatus.FORBIDDEN, "that is not the PIN")
            self._tokens.append((token := secrets.token_urlsafe()).encode())
        cookie = f"{_COOKIE}={token}; Path=/; Max-Age={_REMEMBERED_S}; HttpOnly; SameSite=Strict"
        return Response(b"{}", JSON, {"Set-Cookie": cookie})

    def _count_wrong_guess(self) -> None:
        self._wrong_guesses += 1
        if self._wrong_guesses >= FREE_GUESSES:
            self._locked_until_s = self._clock() + self._wait_s
            self._wait_s = min(2 * self._wait_s, LONGEST_WAIT_S)
