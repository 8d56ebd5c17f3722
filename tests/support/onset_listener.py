"""A JACK client that notes when each sound begins at a port, on the monotonic clock.

Run as a script with the port's name. It prints the times once its input is closed.
"""

import ctypes
import sys
import time
from ctypes import c_char_p, c_float, c_uint32, c_ulong, c_void_p

THRESHOLD, QUIET_SECONDS = 0.01, 0.05
NO_START_SERVER = IS_INPUT = 1


def main(source):
    jack = ctypes.CDLL("libjack.so.0")
    for name in ("jack_client_open", "jack_port_register"):
        getattr(jack, name).restype = c_void_p
    jack.jack_port_get_buffer.restype = ctypes.POINTER(c_float)
    jack.jack_port_name.restype = c_char_p
    client = c_void_p(jack.jack_client_open(b"listener", NO_START_SERVER, None))
    kind = b"32 bit float mono audio"
    port = c_void_p(jack.jack_port_register(client, b"in", kind, c_ulong(IS_INPUT), c_ulong(0)))
    rate, onsets, loud_at = jack.jack_get_sample_rate(client), [], 0.0

    @ctypes.CFUNCTYPE(ctypes.c_int, c_uint32, c_void_p)
    def process(frames, _):
        nonlocal loud_at
        now, samples = time.monotonic(), jack.jack_port_get_buffer(port, frames)[:frames]
        if max(samples) > THRESHOLD:
            if now > loud_at + QUIET_SECONDS:
                onsets.append(now + [one > THRESHOLD for one in samples].index(True) / rate)
            loud_at = now
        return 0

    jack.jack_set_process_callback(client, process, None)
    jack.jack_activate(client)
    if jack.jack_connect(client, source.encode(), jack.jack_port_name(port)):
        sys.exit(f"There is no port {source}.")
    print("ready", flush=True)
    sys.stdin.read()
    jack.jack_client_close(client)
    print(*onsets)


if __name__ == "__main__":
    main(sys.argv[1])
