"""Run inside the guest: reads the host's end of the gadget, and prints when each byte came.

Its arguments are steps. `read:S` and `wait:S` take seconds, `open` and `close` the port, `press:N`
a pin, and `play:FILE` starts raw audio into the loopback card.
"""

import json
import os
import re
import select
import subprocess
import sys
import time
from pathlib import Path

GROUNDED = Path("/sys/module/pedalboard/parameters/grounded")
PLAY = "aplay -q -D hw:0,1 -t raw -f FLOAT_LE -r 48000 -c 2 --buffer-time=1000000"

os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(50))
heard, marks, player = [], {}, None
for step in sys.argv[1:]:
    action, _, value = step.partition(":")
    if action == "open":
        card = re.search(
            r"(\d+) \[.*USB-Audio - BeatSync Pi", Path("/proc/asound/cards").read_text()
        )
        port = os.open(f"/dev/snd/midiC{card[1]}D0", os.O_RDONLY | os.O_NONBLOCK)
    elif action == "close":
        os.close(port)
    elif action == "wait":
        time.sleep(float(value))
    elif action == "press":
        GROUNDED.write_text(str(1 << int(value)))
        time.sleep(0.3)
        GROUNDED.write_text("0")
    elif action == "play":
        player = subprocess.Popen([*PLAY.split(), value])
    elif action == "read":
        until_s = time.monotonic() + float(value)
        while (left_s := until_s - time.monotonic()) > 0:
            if select.select([port], [], [], left_s)[0]:
                heard += [(time.monotonic(), byte) for byte in os.read(port, 4096)]
    marks[step] = time.monotonic()
if player:
    player.terminate()
print(json.dumps({"heard": heard, "marks": marks}))
