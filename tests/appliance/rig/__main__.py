"""Runs the checks in order, and prints what each found."""

import argparse
import sys
import time
import traceback

from . import guest, native, playing, power, provisioning, supplies, updating

CHECKS = {
    check.__name__: check
    for check in (
        native.start_time,
        provisioning.provision,
        provisioning.provision_again,
        provisioning.cold_boot,
        provisioning.usb_network,
        playing.song,
        playing.oled,
        playing.gadget_rebind,
        playing.host_stops_reading,
        playing.killed_engine,
        playing.frozen_engine,
        updating.refusal_in_a_song,
        updating.good_update,
        updating.broken_update,
        updating.rollback,
        updating.logs,
        power.cuts_in_settings,
        power.cuts_in_updates,
        power.full_data_area,
        power.damaged_release,
        power.damaged_data_area,
        power.shutdown,
    )
}


def main():
    parser = argparse.ArgumentParser(prog="make test-appliance CHECKS=")
    parser.add_argument("checks", nargs="*", help=f"default: all of {' '.join(CHECKS)}")
    parser.add_argument("--keep", action="store_true", help="leave the guest on for the next run")
    args = parser.parse_args()
    if unknown := set(args.checks) - set(CHECKS):
        parser.error(f"no such check: {' '.join(unknown)}")
    chosen = args.checks or list(CHECKS)
    began_s, passed, failed = time.monotonic(), 0, 0
    try:
        if "provision" in chosen:
            supplies.prepare()
        for name in chosen:
            if _passes(name):
                passed += 1
                continue
            failed += 1
            if name == "provision":
                break
    finally:
        if not args.keep:
            guest.cut_power()
    print(f"{(time.monotonic() - began_s) / 60:.1f} minutes; logs are in {guest.WORK}")
    print(f"{passed} passed, {failed} failed, {len(chosen) - passed - failed} skipped")
    return 1 if failed else 0


def _passes(name):
    began_s = time.monotonic()
    try:
        if name not in ("provision", "start_time") and not guest.is_on():
            guest.boot()
        ok, found = True, CHECKS[name]()
    except Exception:
        ok, found = False, traceback.format_exc()
    print(f"{'ok  ' if ok else 'FAIL'} {name:20} {time.monotonic() - began_s:4.0f} s  {found}")
    sys.stdout.flush()
    return ok


sys.exit(main())
