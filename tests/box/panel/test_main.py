import signal
import sys

from beatsync_pi._box.panel import __main__ as panel


def test_a_second_sigterm_does_not_cut_the_tidying_short(monkeypatch):
    tidied = []

    def run(*_):
        try:
            signal.raise_signal(signal.SIGTERM)
            tidied.append("the first was ignored")
        finally:
            signal.raise_signal(signal.SIGTERM)
            tidied.append("dark")

    monkeypatch.setattr(panel, "run", run)
    monkeypatch.setattr(sys, "argv", ["panel"])
    before = signal.getsignal(signal.SIGTERM)
    try:
        assert (panel.main(), tidied) == (0, ["dark"])
    finally:
        signal.signal(signal.SIGTERM, before)
