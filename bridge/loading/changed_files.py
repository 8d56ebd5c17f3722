"""Looking, now and then, whether the files of the instruments that play have changed."""

import threading
import weakref
from collections.abc import Iterable
from contextlib import suppress

from scbridge.loading.assets import Assets
from scbridge.loading.sample_preload import table_of
from scbridge.sc.errors import ServerError
from scbridge.sounds.base import Sound
from scbridge.sounds.sample import Sample

_INTERVAL_SECONDS = 2.0


class FileWatch:
    """A bank takes up a new version of a file. Other instruments say that they do not."""

    def __init__(self, assets: Assets, *, live: bool) -> None:
        self._assets, self._live = assets, live
        self._played: weakref.WeakSet[Sound] = weakref.WeakSet()
        self._names: set[str] = set()
        self._checked_at = 0.0
        self._checking = threading.Lock()

    def check(self, sounds: Iterable[Sound]) -> None:
        """Reads the disk, and may wait for the server."""
        for sound in sounds:
            for origin in sound.origins:
                origin.check()
            if isinstance(sound, Sample):
                self._renew(sound)

    def note_played(self, sound: Sound) -> None:
        if sound.origins and sound not in self._played:
            self._played.add(sound)
            self._names.add(sound.name)
            if not self._live:  # a render looks once, before the first note
                self.check([sound])

    def has_played(self, name: str) -> bool:
        """Whether files have been played under that name, so that a pattern may be playing them."""
        return name in self._names

    def tick(self, now: float, sounding: Iterable[Sound]) -> None:
        """For the scheduler's thread, which leaves the disk to another."""
        if self._live and now > self._checked_at + _INTERVAL_SECONDS:
            self._checked_at = now
            sounds = {*self._played, *(sound for sound in sounding if sound.origins)}
            self._played.clear()
            if sounds:
                self._assets.in_background(lambda: self._check_unless_busy(sounds))

    def _check_unless_busy(self, sounds: Iterable[Sound]) -> None:
        if self._checking.acquire(blocking=False):
            try:
                self.check(sounds)
            finally:
                self._checking.release()

    def _renew(self, sample: Sample) -> None:
        for index, clip in enumerate(sample.clips):
            if (latest := clip.latest()) is not clip:
                # The old version plays until the new one is there, so that no note is left out.
                if self._live and (clip.key, ()) in self._assets:
                    with suppress(ServerError):
                        self._assets.load_all([table_of(sample, index, self._assets, latest)])
                sample.clips[index] = latest
