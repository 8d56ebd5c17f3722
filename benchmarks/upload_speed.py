"""Uploading 16 MB, beside supriya's set_buffer_range in chunks."""

import numpy as np
from harness import Row, best_seconds, show

from scbridge.sc import launch

SAMPLES = np.random.default_rng(0).standard_normal(4_000_000, np.float32)
CHUNK = 1600  # as many as supriya fits in a packet
CHUNKS_PER_SYNC = 128  # its encoder is so slow that the server's socket does not overflow


def supriya_seconds(port):
    import supriya

    server = supriya.Server().connect(port=port, ip_address="127.0.0.1")
    try:
        buffer = server.add_buffer(channel_count=1, frame_count=SAMPLES.size)
        server.sync()

        def upload():
            for index, start in enumerate(range(0, SAMPLES.size, CHUNK), 1):
                server.set_buffer_range(buffer, start, SAMPLES[start : start + CHUNK].tolist())
                if index % CHUNKS_PER_SYNC == 0:
                    server.sync()
            server.sync()

        return best_seconds(upload, repeats=1)
    finally:
        server.disconnect()


def our_seconds(server):
    buffers = []
    seconds = best_seconds(lambda: buffers.append(server.load_buffer(SAMPLES)), repeats=3)
    assert server.read_buffer(buffers[-1], 0, SAMPLES.size, 1).tobytes() == SAMPLES.tobytes()
    for buffer in buffers:
        server.free_buffer(buffer)
    return seconds


def rate(seconds):
    return f"{SAMPLES.nbytes / seconds / 1e6:.1f} MB/s"


def rows():
    booted = launch.boot(engine="scsynth", driver="dummy")
    try:
        port = int(booted.address.rpartition(":")[2])
        local = our_seconds(booted)
        guest = launch.connect("127.0.0.1", port)
        network = our_seconds(guest)
        guest.close()
        peer = supriya_seconds(port)
    finally:
        booted.close()
    for work, ours, target in (
        ("to a booted engine", local, 20),
        ("by UDP on loopback", network, 4),
    ):
        yield Row(
            f"Upload of 16 MB {work}", rate(ours), f"supriya {rate(peer)}", peer / ours, target
        )


if __name__ == "__main__":
    show(rows())
