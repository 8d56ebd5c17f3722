"""What an instrument is, and what it may ask for while it plays a note."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import numpy as np
import numpy.typing as npt

from scbridge.patterns.proxies.equality import same

if TYPE_CHECKING:
    from scbridge.sc.server import Samples
    from scbridge.sounds.control import Control
    from scbridge.sounds.streamed import Streamed
    from scbridge.synthdefs.definition import SynthDef

Floats = npt.NDArray[np.float64]
Values = dict[str, float]
# The sustain of a note that sounds until it is released. Finite, so that the server can add to it.
HELD = 1e9


def content_of(array: npt.NDArray[Any]) -> Hashable:
    """A key that equal arrays share."""
    return array.shape, hashlib.sha256(np.ascontiguousarray(array).data).digest()


class Struck(Protocol):
    """How a note is played, beyond the values of its controls."""

    event: Mapping[str, Any]  # the keys that the event itself set
    tied: bool  # later notes will change this one, as in Pmono and Ndef
    sustain: float  # seconds
    elapsed: float  # seconds of the note that are already past, when it is resumed
    random: float  # in [0, 1), the same for the same seed


class Patch(Protocol):
    """Collects what one note needs. Nothing sounds until all of it is on the server."""

    moving: Mapping[str, Control]  # controls that follow a control stream

    @property
    def note(self) -> Struck: ...

    @property
    def sample_rate(self) -> float: ...

    def table(
        self,
        family: Hashable,
        at: tuple[float, ...],
        make: Callable[[], Samples],
        owner: object = None,
    ) -> int:
        """The buffer that holds `make()`, which is known by `family` and `at`.

        If it cannot be loaded in time, the nearest one of its family stands in. It is evicted when
        unused, but not while an `owner` exists. With no samples, it is a number left vacant.
        """

    def need(self, definition: SynthDef) -> None:
        """Have it loaded, though this note may not use it."""

    def synth(self, definition: SynthDef, values: Values) -> None: ...

    def stream(self, instrument: Streamed, values: Values) -> None:
        """Have the note computed in Python and streamed to the server."""


class Instrument:
    """A sound that patterns play: pass it, or its `name`, as `instrument=`.

    `controls` maps each key that it listens to onto its default.
    """

    name: str
    controls: Mapping[str, float]

    # The rest is for subclasses and for playback.
    _choices: ClassVar[Mapping[str, Mapping[str, float]]] = {}  # words that a control takes
    _content: Any = None  # what makes its sound, where that can be compared
    _by_name = False  # a later definition of the same name takes its place

    def _play(self, values: Values, patch: Patch) -> float | None:
        """Put one note into `patch`. Return its length in seconds, or None if that is not known."""
        raise NotImplementedError

    def _preload(self, patch: Patch) -> None:
        """Ask for what later notes may need, beyond what one note shows."""

    def _identity(self) -> object:
        """What stays the same when a file is run again. A name is followed, whatever it holds."""
        return self.name if self._by_name else (self.name, self._content or id(self))

    def _sounds_like(self, other: Instrument) -> bool:
        """Whether defining `other` in its place changes nothing."""
        return other is self or (self._content is not None and same(self._content, other._content))

    def _lasts(self, sustain: float, seconds: float) -> bool:
        """Whether a note is worth picking up `seconds` in, after a restart or a redefinition."""
        return sustain > seconds

    def _tail(self, values: Values) -> float | None:
        """Seconds that a held note goes on for after its release, or None if that is not known."""
        return max(values["rel"], 0.0)

    def __repr__(self) -> str:
        shown = ", ".join(
            f"{name}={value:g}" for name, value in self.controls.items() if name != "sustain"
        )
        return f"<instrument {self.name!r}: {shown}>"
