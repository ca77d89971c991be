"""What is wrong with the appliance's card. firmware/bin/launch sets the variables."""

import os

_FULL_BELOW_BYTES = 2**20


def storage_faults() -> list[str]:
    faults = [found] if (found := os.environ.get("BEATSYNC_FAULT")) else []
    if data_area := os.environ.get("BEATSYNC_DATA_AREA"):
        try:
            status = os.statvfs(data_area)
        except OSError:
            status = None
        if status is None or status.f_flag & os.ST_RDONLY:
            faults.append("Data area damaged: nothing is saved")
        elif status.f_bavail * status.f_frsize < _FULL_BELOW_BYTES:
            faults.append("Data area full: nothing is saved")
    return faults
