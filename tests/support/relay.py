"""A bad network on loopback: a seeded UDP relay, in a process of its own so that it keeps time.

with Relay(server.port, loss=0.05, delay=0.02, jitter=0.015) as relay:
    bridge = sb.connect("127.0.0.1", relay.port)
"""

import heapq
import json
import math
import random
import select
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

LOOPBACK = "127.0.0.1"
FRAGMENT = 1472  # each this many bytes of a datagram are one network packet, lost on its own
QUEUE_SECONDS = 1.0  # what a link with a `rate` holds before it drops


class Relay:
    """Each way: `loss` from 0 to 1, `delay` ± `jitter` seconds, and `rate` in bytes a second."""

    def __init__(self, server_port, *, loss=0.0, delay=0.0, jitter=0.0, rate=None, seed=1):
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", __file__, str(server_port), str(seed)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.port = self.set(loss=loss, delay=delay, jitter=jitter, rate=rate, cut=False).port

    def set(self, **settings):
        """Change settings while it runs."""
        print(json.dumps(settings), file=self._process.stdin, flush=True)
        return SimpleNamespace(**json.loads(self._process.stdout.readline()))

    def cut(self):
        self.set(cut=True)

    def mend(self):
        self.set(cut=False)

    def hold(self, seconds):
        """Let nothing through to the server for a while, and then all that has queued up."""
        self.set(held_until=time.monotonic() + seconds)

    def counts(self):
        """Offered so far: `bytes_up` and `packets_up` (to the server), and the same `_down`."""
        return self.set()

    def close(self):
        self._process.stdin.close()
        self._process.wait()
        self._process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def _open_socket():
    opened = socket.socket(type=socket.SOCK_DGRAM)
    opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
    opened.bind((LOOPBACK, 0))
    return opened


def _run(server_port, seed):
    chance, front = random.Random(seed), _open_socket()
    link = SimpleNamespace(cut=True, held_until=0.0)
    counts = dict.fromkeys(["bytes_up", "bytes_down", "packets_up", "packets_down"], 0)
    busy_until = {"up": 0.0, "down": 0.0}
    backs, clients, on_the_way = {}, {}, []

    def carry(packet, way, through, to):
        counts[f"bytes_{way}"] += len(packet)
        counts[f"packets_{way}"] += 1
        if link.cut or chance.random() > (1 - link.loss) ** math.ceil(len(packet) / FRAGMENT):
            return
        leaves = max(time.monotonic(), link.held_until * (way == "up"))
        if link.rate:
            if busy_until[way] > leaves + QUEUE_SECONDS:
                return
            leaves = busy_until[way] = max(busy_until[way], leaves) + len(packet) / link.rate
        due = leaves + link.delay + chance.uniform(-link.jitter, link.jitter)
        serial = counts["packets_up"] + counts["packets_down"]
        heapq.heappush(on_the_way, (due, serial, through, packet, to))

    while True:
        wait = max(on_the_way[0][0] - time.monotonic(), 0) if on_the_way else None
        for source in select.select([sys.stdin, front, *clients], [], [], wait)[0]:
            if source is sys.stdin:
                if not (line := sys.stdin.readline()):
                    return
                vars(link).update(json.loads(line))
                print(json.dumps({**counts, "port": front.getsockname()[1]}), flush=True)
            elif source is front:
                packet, client = front.recvfrom(65536)
                if client not in backs:
                    backs[client] = _open_socket()
                    clients[backs[client]] = client
                carry(packet, "up", backs[client], (LOOPBACK, server_port))
            else:
                carry(source.recv(65536), "down", front, clients[source])
        while on_the_way and on_the_way[0][0] <= time.monotonic():
            _, _, through, packet, to = heapq.heappop(on_the_way)
            through.sendto(packet, to)


if __name__ == "__main__":
    _run(int(sys.argv[1]), int(sys.argv[2]))
