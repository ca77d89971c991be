"""Provisions one card, runs the checks on two copies of it side by side, and prints each result."""

import argparse
import multiprocessing
import sys
import time
import traceback

from . import guest, native, network, playing, power, provisioning, supplies, updating


def _named(*checks):
    return {check.__name__: check for check in checks}


FIRST = {"stage": _named(provisioning.provision), "mains": _named(native.start_time)}
# A guest takes one core. Its checks run in order, each on the card as the one before left it.
GUESTS = {
    "stage": _named(
        provisioning.cold_boot,
        provisioning.provision_again,
        playing.song,
        playing.oled,
        network.usb_network,
        network.page,
        network.kept_take,
        network.link,
        playing.gadget_rebind,
        playing.host_stops_reading,
        playing.killed_engine,
        playing.frozen_engine,
        updating.refusal_in_a_song,
        updating.good_update,
        updating.broken_update,
        updating.rollback,
        updating.logs,
        power.full_data_area,
        power.damaged_release,
        power.damaged_data_area,
        power.shutdown,
    ),
    "mains": _named(power.cuts_in_settings, power.cuts_in_updates, power.cut_in_a_song),
}
CHECKS = FIRST["stage"] | FIRST["mains"] | GUESTS["stage"] | GUESTS["mains"]
_NEED_NO_RUNNING_GUEST = {"provision", "start_time", "cold_boot"}


def main():
    parser = argparse.ArgumentParser(prog="make test-appliance CHECKS=")
    parser.add_argument("checks", nargs="*", help=f"default: all of {' '.join(CHECKS)}")
    parser.add_argument("--keep", action="store_true", help="leave the guests on for the next run")
    args = parser.parse_args()
    if unknown := set(args.checks) - set(CHECKS):
        parser.error(f"no such check: {' '.join(unknown)}")
    chosen = [name for name in CHECKS if name in (args.checks or CHECKS)]
    began_s = time.monotonic()
    try:
        results = _run(chosen)
    finally:
        for name in () if args.keep else GUESTS:
            guest.choose(name)
            guest.cut_power()
    passed, failed = (list(results.values()).count(ok) for ok in (True, False))
    print(f"{(time.monotonic() - began_s) / 60:.1f} minutes; logs are in {guest.WORK}")
    print(f"{passed} passed, {failed} failed, {len(chosen) - len(results)} skipped")
    return 1 if failed else 0


def _run(chosen):
    if "provision" in chosen:
        supplies.prepare()
    results = _side_by_side(FIRST, chosen)
    if "provision" in results:
        if not results["provision"]:
            return results
        guest.choose("mains")
        guest.insert_copy_of_card("stage")
    return results | _side_by_side(GUESTS, chosen)


def _side_by_side(plan, chosen):
    shares = [(name, [each for each in checks if each in chosen]) for name, checks in plan.items()]
    with multiprocessing.get_context("fork").Pool(len(shares)) as pool:
        return {name: ok for share in pool.starmap(_run_on, shares) for name, ok in share.items()}


def _run_on(guest_name, checks):
    guest.choose(guest_name)
    return {name: _passes(name) for name in checks}


def _passes(name):
    began_s = time.monotonic()
    try:
        if name not in _NEED_NO_RUNNING_GUEST and not guest.is_on():
            guest.boot()
        ok, found = True, CHECKS[name]()
    except Exception:
        ok, found = False, traceback.format_exc()
    print(f"{'ok  ' if ok else 'FAIL'} {name:20} {time.monotonic() - began_s:4.0f} s  {found}")
    sys.stdout.flush()
    return ok


sys.exit(main())
