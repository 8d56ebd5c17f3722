"""What a live server and an offline score have in common.

Times are seconds: `monotonic()` for a live server, and from the first frame for a score.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import numpy.typing as npt

from scbridge.sc.plugins.target import Target

Samples = npt.NDArray[np.float32]


@dataclass(frozen=True)
class Specs:
    """What the server really runs with."""

    sample_rate: float
    block_size: int
    outputs: int
    max_nodes: int  # how many of its nodes we may use
    max_tables: int  # how many buffers a cache may keep without crowding other clients
    parallel: bool = False  # supernova: /p_new groups spread their children over cores
    inputs: int = 0


class Nodes(Protocol):
    """Node numbers that are ours alone. Thread-safe."""

    def take(self) -> int: ...

    def give_back(self, node: int) -> None: ...


class Numbers(Protocol):
    """Bus numbers that are ours alone. Thread-safe, and never waits for the server."""

    def take(self, count: int = 1) -> int:
        """The first of `count` consecutive free numbers, or LimitError."""

    def give_back(self, first: int, count: int = 1) -> None: ...


class Server(Protocol):
    """Where bundles go. `send` and `stream` never wait; the others return once confirmed."""

    specs: Specs
    root: int  # the group that holds every node of ours
    nodes: Nodes
    audio_buses: Numbers
    control_buses: Numbers
    on_fault: Callable[[str, int], None]  # told the name and the code that a unit of ours reports

    @property
    def native_target(self) -> Target | None:
        """What its plugins must be compiled for. None if it takes none from us."""

    @property
    def why_not_native(self) -> str:
        """Where there is no target: the cause, and what would serve."""

    @property
    def frame_lag(self) -> float:
        """Seconds by which frames have fallen behind our time, where bundles allow for that."""

    @property
    def prompt_samples(self) -> int:
        """The most samples that can be loaded between the scheduling of a note and its time."""

    def send(self, time: float, messages: Sequence[bytes], *, vital: bool = False) -> None:
        """Run `messages` at `time`, in order.

        A lossy link repeats bundles, so running one twice must do no harm. `vital` marks those
        whose loss would outlast a note, such as a new group or a release.
        """

    def stream(self, time: float, buffer: int, start: int, samples: Samples, unit: int) -> None:
        """Write flat `samples` from index `start`, before `time`. Each `unit` lands whole."""

    def load_plugin(self, name: str, code: bytes) -> None:
        """Define the unit generator `name`, from relocatable object code for `native_target`.

        After a restart it is loaded again before any SynthDef that names it.
        """

    def load_synthdef(self, name: str, data: bytes) -> None: ...

    def load_buffer(self, samples: Samples) -> int:
        """The number of a new buffer that holds `samples` (frames, or frames by channels)."""

    def empty_buffer(self, frames: int, channels: int = 1) -> int: ...

    def vacant_buffer(self) -> int:
        """A number that has no memory behind it, and is kept so until it is freed."""

    def free_buffer(self, buffer: int) -> None: ...
