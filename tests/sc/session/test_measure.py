import socket
from contextlib import closing

import pytest

from scbridge.sc.errors import ServerError
from scbridge.sc.network.connection import Connection
from scbridge.sc.network.transport import Endpoint, Transport
from scbridge.sc.session.monitor import measure


def test_a_burst_of_pings_is_not_taken_for_silence():
    """Or an engine that answers in bursts would be restarted while it is being measured."""
    with socket.socket(type=socket.SOCK_DGRAM) as silent:
        silent.bind(("127.0.0.1", 0))
        with closing(Connection(Transport(Endpoint(*silent.getsockname())), ours=False)) as link:
            link.usable = False  # so that it gives up right after the burst
            with pytest.raises(ServerError):
                measure(link)
            assert b"/c_get" in silent.recv(999)
            assert link.unanswered == 0
