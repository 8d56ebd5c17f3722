"""Bridges to a server that runs in real time."""

import atexit
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from scbridge import notices
from scbridge.bridge import Bridge
from scbridge.checks import MAX_CHANNELS, checked_host, checked_sample_rate, number, whole
from scbridge.interactive import boot_cells
from scbridge.interactive.ipython_matcher import add_completions, running_shell
from scbridge.patterns.core.environment import environment
from scbridge.playback.live.interrupts import Interrupts
from scbridge.playback.live.session import Session
from scbridge.playback.sequencer import SequencerOptions
from scbridge.sc import launch
from scbridge.sc.live import LiveServer
from scbridge.sc.monotonic import monotonic
from scbridge.sc.session.guest import is_supriya_server
from scbridge.synthdefs import cache as synthdef_cache
from scbridge.voices.polyphony import DEFAULT_POLYPHONY

DEFAULT_PORT = 57110


class LiveBridge(Bridge):
    def __init__(
        self, server: LiveServer, latency: float | None, options: SequencerOptions
    ) -> None:
        notices.forget()
        self._session = Session(server, latency, options)
        super().__init__(self._session.sequencer, self._session.buffers)
        self._activate()
        atexit.register(self.close)
        _interrupts.listen()
        boot_cells.remember(self)
        if shell := running_shell():
            add_completions(shell)

    def wait(self, beats: float) -> None:
        try:
            super().wait(beats)
        except KeyboardInterrupt:  # where someone else owns the signal handler
            self.hush()
            raise

    def _hush_time(self, beat: float) -> float:
        scheduler = self._session.scheduler
        if scheduler.is_logged:
            return self._sequencer.time_for(beat)
        return max(scheduler.earliest(), scheduler.waited_until())

    def _server_status(self) -> dict[str, Any]:
        server, scheduler = self._session.server, self._session.scheduler
        status = server.status()
        return {
            "server": str(server.address),
            "online": server.online,
            "output": server.output,
            "output_latency": server.output_latency,
            "synths": status.synths,
            "cpu": status.cpu_average,
            "peak_cpu": status.cpu_peak,
            "latency": scheduler.lookahead,
            "headroom": scheduler.headroom,
            "late_bundles": max(status.late, status.late_in_log),
            "round_trip": status.round_trip,
            "loss": status.loss,
            "clock_offset": status.clock_offset,
        }

    def _start_recording(self, path: Path, stems: Path | None) -> Callable[[], None]:
        from scbridge.playback.recording.recorder import Recorder

        return Recorder(self._session, path, stems).stop

    def _wind_down(self) -> None:
        if self._recording:
            self._recording.stop()
        if self._session.server.online:
            time.sleep(max(self._sequencer.hushed_by - monotonic(), 0.0))

    def _release(self) -> None:
        atexit.unregister(self.close)
        self._session.close()

    def __repr__(self) -> str:
        state = "closed" if self._sequencer.closed else f"{self.bpm:g} bpm"
        return f"<Bridge to {self._session.server.address}, {state}>"


def session_of(bridge: Bridge) -> Session:
    """What is behind a bridge from `boot` or `connect`."""
    assert isinstance(bridge, LiveBridge)
    return bridge._session


def sessions() -> list[Session]:
    """Those of the live bridges that are open, with the newest last."""
    return [bridge._session for bridge in environment.opened(LiveBridge)]


def _hush_all_soon() -> None:
    for session in sessions():
        session.hush_wanted = True


_interrupts = Interrupts(_hush_all_soon)


def _import_ahead() -> None:
    """Either import takes about as long as an engine takes to boot, so it is done meanwhile."""
    if synthdef_cache.is_warm():
        import scbridge.kernels
    else:
        import scbridge.synthdefs.ugens  # noqa: F401


def _open(
    reach: Callable[[], LiveServer], latency: float | None, options: SequencerOptions
) -> Bridge:
    if latency is not None:
        latency = number(latency, "latency", above=0.02)
    boot_cells.close_earlier()
    with ThreadPoolExecutor(1) as importer:
        importer.submit(_import_ahead)
        server = reach()
    return LiveBridge(server, latency, options)


def _checked_buffer_size(frames: object) -> int:
    if (size := whole(frames, "buffer_size", 64, 8192)).bit_count() > 1:
        raise ValueError(f"buffer_size is a power of two, such as 256 or 512, not {size}.")
    return size


@environment.wrappable
def boot(
    *,
    engine: str | PathLike[str] | None = None,
    driver: str | None = None,
    device: str | None = None,
    sample_rate: int | None = None,
    buffer_size: int | None = None,
    outputs: int = 2,
    inputs: int = 0,
    input_device: str | None = None,
    port: int | None = None,
    options: Sequence[str] = (),
    native: bool = True,
    latency: float | None = None,
    limiter: bool = True,
    polyphony: int = DEFAULT_POLYPHONY,
    seed: int | None = None,
) -> Bridge:
    """Start an engine on loopback, and return its bridge, which is now the current one.

    A smaller `buffer_size`, in frames, makes notes answer sooner and dropouts likelier.
    `engine` is "scsynth", "embedded", "supernova" or a path; by default an installed scsynth comes
    first, if it can be heard. `device` is part of a name in `audio_outputs()`. `driver="dummy"`
    runs in real time with no sound card. `options` are more flags for the engine. With
    `native=False` no compiled function is loaded into it, and oscillators are streamed. The rest is
    as for `connect`.

    `inputs` is how many channels come in, from the default input or from `input_device`, which is
    part of a name in `audio_inputs()`. The instrument "input" plays them.
    """
    settings: dict[str, Any] = {
        "engine": None if engine is None else str(engine),
        "driver": driver,
        "device": device,
        "sample_rate": None if sample_rate is None else checked_sample_rate(sample_rate),
        "buffer_size": None if buffer_size is None else _checked_buffer_size(buffer_size),
        "outputs": whole(outputs, "outputs", 1, MAX_CHANNELS),
        "inputs": whole(inputs, "inputs", 0, MAX_CHANNELS),
        "input_device": input_device,
        "port": None if port is None else whole(port, "port", 1, 65535),
        "options": options.split() if isinstance(options, str) else [str(one) for one in options],
        "native": native,
    }
    bridge = _open(
        lambda: launch.boot(**settings), latency, SequencerOptions(seed, limiter, polyphony)
    )
    actual = session_of(bridge).server.specs.sample_rate
    if sample_rate is not None and round(actual) != settings["sample_rate"]:
        notices.tell(f"sample_rate is ignored, as the sound system runs at {actual:g} Hz.")
    return bridge


@environment.wrappable
def connect(
    host: str | Any,
    port: int = DEFAULT_PORT,
    *,
    protocol: str | None = None,
    ssh: bool | str | Sequence[str] | None = None,
    native: bool = True,
    latency: float | None = None,
    limiter: bool = True,
    polyphony: int = DEFAULT_POLYPHONY,
    seed: int | None = None,
) -> Bridge:
    """Return a bridge to a server that is already running, which is now the current one.

    `host` is a name, an address, or a supriya `Server`, which is left running at `close`.
    `protocol` is "udp" or "tcp"; by default both are tried. `latency` is how many seconds ahead
    notes are sent; by default it follows the link. Past `polyphony` voices the oldest fades out.
    `seed` fixes the randomness of patterns and instruments.

    With `ssh`, oscillators and processors run on a server from `pi-setup --ssh-user`. It is True
    for the same host, "user@host", or ssh's arguments. `native=False` rules that out.
    """
    if is_supriya_server(host):
        if port != DEFAULT_PORT or protocol:
            raise TypeError("A supriya Server knows its own port and protocol, so leave them out.")
        return _open(
            partial(launch.join, host), latency, SequencerOptions(seed, limiter, polyphony)
        )
    address = checked_host(host), whole(port, "port", 1, 65535)
    reach = partial(launch.connect, *address, protocol=protocol, ssh=ssh, native=native)
    return _open(reach, latency, SequencerOptions(seed, limiter, polyphony))
