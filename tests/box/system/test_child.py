import os
import sys
from contextlib import closing

from support.system import wait_until

from beatsync_pi._box.system.child import FIRST_WORD_S, Child


def test_one_that_keeps_failing_is_tried_less_and_less_often():
    started_s = []
    with closing(Child(["/bin/sh", "-c", "exit 1"], silent_s=5)) as child:
        for now_s in range(30):
            child.tend(now_s)
            if child.pid:
                started_s.append(now_s)
                os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
    assert started_s == [0, 1, 2, 4, 8, 16, 24]


def test_one_is_left_alone_while_it_starts_or_speaks_and_replaced_when_it_falls_silent():
    with closing(Child([sys.executable, "-c", "import signal; signal.pause()"], 5)) as child:
        child.tend(0)
        first = child.pid
        child.tend(FIRST_WORD_S - 1)
        child.heard(100)
        child.tend(104)
        assert os.waitid(os.P_PID, first, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None
        wait_until(lambda: child.tend(106) or child.pid not in (first, None))


def test_one_that_cannot_be_started_is_no_error():
    child = Child(["/no/such/program"], 5)
    child.tend(0)
    assert child.pid is None
