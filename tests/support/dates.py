"""A jump of this machine's date, as this process sees it."""

import time
from types import SimpleNamespace

from scbridge.sc.network import transport


def shift_our_date(monkeypatch, seconds):
    real_date = time.time
    # The kernel dates each packet, and a real jump moves those dates too. Set against a false date
    # they would be thrown away, and every delay of the interpreter would blur the server's clock.
    monkeypatch.setattr(transport, "time", SimpleNamespace(time=real_date, sleep=time.sleep))
    monkeypatch.setattr(time, "time", lambda: real_date() + seconds)
