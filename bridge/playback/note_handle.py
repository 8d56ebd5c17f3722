"""The user's handle on a note from `Bridge.note`."""

from typing import Self

from scbridge.patterns.core.attributes import warns_of_unused_attributes
from scbridge.patterns.core.handles import Handle
from scbridge.playback.single_notes import SingleNote


@warns_of_unused_attributes("a note", "To change a key, use .set({name}=...).")
class PlayedNote(Handle[SingleNote]):
    """A note or a chord. Changing or releasing one that is over does nothing."""

    @property
    def playing(self) -> bool:
        """True until it is released, or its sustain is over."""
        return self._inner.playing

    def set(self, **keys: object) -> Self:
        """Change its pitch, its level or any control. A list gives each note of a chord its own."""
        self._inner.change(keys)
        return self

    def release(self) -> Self:
        """Let it die away. An instrument with no gate is faded out."""
        self._inner.release()
        return self

    def __repr__(self) -> str:
        return f"<Note of {self._inner.name}: {'playing' if self.playing else 'over'}>"
