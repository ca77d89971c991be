"""Changing the release in use. Each call returns a line that starts with "changed" if it did."""

from .bundle import Bundle
from .service import Service, Status
from .shelf import FACTORY, FORMER, RefusedError, Shelf


def install_factory(shelf: Shelf, bundle: Bundle) -> str:
    """The root must be writable."""
    if shelf.folder(FACTORY).name == bundle.name:
        return f"{bundle.name} is the factory release already"
    if shelf.folder(FORMER).name != bundle.name:
        bundle.build(shelf.factory.parent, like=shelf.folder(FACTORY))
    shelf.set_factory(bundle.name)
    return f"changed the factory release to {bundle.name}"


def update(shelf: Shelf, service: Service, bundle: Bundle) -> str:
    name = FACTORY if shelf.folder(FACTORY).name == bundle.name else bundle.name
    if name == shelf.started() == shelf.order()[0]:
        return f"{shelf.title(name)} is in use already"
    require_rest(service)
    if not shelf.releases.is_dir():
        raise RefusedError("the data area is damaged, so there is nowhere to keep a release")
    shelf.tidy()
    if name not in (FACTORY, shelf.started()):
        bundle.build(shelf.releases, like=shelf.folder(shelf.started()))
    return _switch(shelf, service, name)


def roll_back(shelf: Shelf, service: Service) -> str:
    others = [name for name in shelf.order() if name != shelf.started()]
    if not others:
        raise RefusedError("there is no earlier release to go back to")
    return _switch(shelf, service, others[0])


def require_rest(service: Service) -> Status | None:
    """A box that does not answer is not playing, and may need the update."""
    status = service.status()
    if status and status.state != "stopped":
        raise RefusedError("a song is playing, or the box is armed: press RESET and try again")
    return status


def _switch(shelf: Shelf, service: Service, name: str) -> str:
    before, old = require_rest(service), shelf.started()
    shelf.put_on_trial(name)
    try:
        flaw = _flaw(shelf, service, name, before)
        if not flaw:
            shelf.set_order([name, old] if name != old else [name, FACTORY])
    finally:
        shelf.end_trial()
    if flaw:
        service.restart()
    shelf.tidy()
    if flaw:
        back = shelf.title(shelf.started())
        raise RefusedError(f"{shelf.title(name)} {flaw}, so the box went back to {back}")
    return f"changed from {shelf.title(old)} to {shelf.title(name)}"


def _flaw(shelf: Shelf, service: Service, name: str, before: Status | None) -> str | None:
    def is_no_worse(status: Status) -> bool:  # by number, for a release may reword its faults
        return before is None or _count_faults(status) <= _count_faults(before)

    if not service.restart() or shelf.started() != name:
        return "did not become ready"
    if (status := service.status(is_no_worse)) is None:
        return "does not answer"
    return None if is_no_worse(status) else f"has new faults ({'; '.join(status.faults)})"


def _count_faults(status: Status) -> int:
    """A trial always clears the launcher's complaint, which must not excuse a new one."""
    return sum(not fault.startswith("Release damaged") for fault in status.faults)
