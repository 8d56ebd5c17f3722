"""A file that is run again gets the connections and the recording that it had before."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from scbridge.bridge import Bridge, Recording, recording_of
from scbridge.live import DEFAULT_PORT, connect
from scbridge.patterns.core.environment import environment


@contextmanager
def reusing_bridges() -> Iterator[None]:
    connections: dict[str, Bridge] = {}

    def connect_once(
        proceed: Callable[..., Bridge], /, host: str, port: int = DEFAULT_PORT, **options: object
    ) -> Bridge:
        if connections.get(address := f"{host}:{port}") not in environment.opened(Bridge):
            connections[address] = proceed(host, port, **options)
        return connections[address]

    with environment.wrapping(connect, connect_once), environment.wrapping(Bridge.record, _record):
        yield


def _record(
    proceed: Callable[..., Recording], self: Bridge, path: str | PathLike[str], **options: object
) -> Recording:
    recording = recording_of(self)
    if recording and recording.path == Path(path).expanduser().absolute():
        return recording
    return proceed(self, path, **options)
