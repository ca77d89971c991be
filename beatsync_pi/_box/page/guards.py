"""Keeps other sites from working the box through the browser of somebody who can reach it."""

import ipaddress
import re
import socket
from http import HTTPStatus

from bottle import HTTPError, request, response

_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

_JSON = "application/json"
_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+?)\.?)(?::[0-9]{1,5})?")


def refuse_other_sites() -> None:
    """Whatever changes anything is a POST, and a browser says where each POST comes from."""
    host, origin = raw_header("Host").lower(), raw_header("Origin").lower()
    if not _is_ours(host):
        raise HTTPError(HTTPStatus.FORBIDDEN, f"open the box by its address, or {local_name()}")
    if (origin or request.method == "POST") and origin != f"http://{host}":
        raise HTTPError(HTTPStatus.FORBIDDEN, "only the box's own page may ask this")
    if request.method == "POST" and raw_header("Content-Type").split(";")[0] != _JSON:
        raise HTTPError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, f"the request must be {_JSON}")


def route_exact_paths_only() -> None:
    """Bottle drops bytes that are not UTF-8, so `/ta%FFke` would be `/take`, and no path `/`."""
    if request.path.encode() != request["bottle.raw_path"].encode("latin-1"):
        request["PATH_INFO"] = "/\N{REPLACEMENT CHARACTER}"  # which no route has


def add_security_headers() -> None:
    for name, value in _SECURITY_HEADERS.items():
        if name not in response:  # a report has a policy of its own
            response.set_header(name, value)


def local_name() -> str:
    return socket.gethostname().partition(".")[0].lower() + ".local"


def raw_header(name: str) -> str:
    """Not `request.get_header`, which raises on bytes that are not UTF-8."""
    return str(request.headers.raw(name, ""))


def _is_ours(host: str) -> bool:
    """Another site can point its own name at the box (DNS rebinding), but no bare address."""
    if not (parts := _HOST.fullmatch(host)):
        return False
    name = parts["v6"] or parts["name"]
    try:
        ipaddress.ip_address(name)
    except ValueError:
        # Of two boxes with one name, mDNS calls the second NAME-2.
        return name == "localhost" or local_name() in (name, re.sub(r"-\d+(?=\.local$)", "", name))
    return True
