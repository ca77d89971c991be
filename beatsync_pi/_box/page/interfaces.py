"""Listening on one network interface.

Linux answers for any of its addresses on any interface, so a socket bound to the cable's address
could be reached from Wi-Fi. Each socket is therefore bound to its interface itself.
"""

import fcntl
import socket
import struct
import sys
from contextlib import suppress
from ipaddress import IPv4Interface
from typing import NamedTuple

CABLE = IPv4Interface("10.55.0.1/29")
LOOPBACK = "127.0.0.1"

_SIOCGIFADDR, _SIOCGIFNETMASK = 0x8915, 0x891B
_IFREQ = struct.Struct("16s4x4s16x")  # a name, and the address within a sockaddr_in
_UNANSWERED_MS = 20_000  # frees the place of a phone that has walked out of range


class Interface(NamedTuple):
    number: int  # one that is made anew has the old name, but needs a new socket
    name: str
    is_cable: bool


def find_interfaces() -> list[Interface]:
    """All but loopback. None on other systems than Linux, which serve loopback only."""
    if sys.platform != "linux":
        return []
    named = socket.if_nameindex()
    return [Interface(index, name, _is_cable(name)) for index, name in named if name != "lo"]


def bind_loopback(port: int) -> socket.socket:
    # On Linux a socket with no interface would keep the port from all the others.
    return _bind(socket.socket(), "lo", LOOPBACK, port)


def bind_interface(interface: Interface, port: int) -> socket.socket:
    """With IPv6 too, which is what NAME.local often gives first."""
    if not socket.has_dualstack_ipv6():
        return _bind(socket.socket(), interface.name, "", port)
    listener = socket.socket(socket.AF_INET6)
    listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, False)
    return _bind(listener, interface.name, "", port)


def _bind(listener: socket.socket, interface: str, address: str, port: int) -> socket.socket:
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        if sys.platform == "linux":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNANSWERED_MS)
        listener.bind((address, port))
    except OSError:
        listener.close()
        raise
    return listener


def _is_cable(name: str) -> bool:
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:  # it has no address
        found = [
            _IFREQ.unpack(fcntl.ioctl(probe, question, _IFREQ.pack(name.encode(), b"")))[1]
            for question in (_SIOCGIFADDR, _SIOCGIFNETMASK)
        ]
        return found == [CABLE.ip.packed, CABLE.netmask.packed]
    return False
