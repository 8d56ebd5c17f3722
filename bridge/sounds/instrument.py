"""An instrument or effect as users hold it."""

from scbridge.patterns.core.handles import Handle
from scbridge.sounds.base import Sound


class Instrument(Handle[Sound]):
    """A sound that patterns play: pass it, or its `name`, as `instrument=`.

    `controls` maps each key that it listens to onto its default.
    """

    def __init__(self, sound: Sound) -> None:
        super().__init__(sound)
        self.name, self.controls = sound.name, sound.controls

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in ("name", "controls"):
            setattr(self._inner, name, value)

    def _identity_(self) -> object:
        """What stays the same when a file is run again. A name is followed, whatever it holds."""
        sound = self._inner
        return sound.name if sound.by_name else (sound.name, sound.content or id(sound))

    def __repr__(self) -> str:
        shown = ", ".join(
            f"{name}={value:g}" for name, value in self.controls.items() if name != "sustain"
        )
        return f"<instrument {self.name!r}: {shown}>"
