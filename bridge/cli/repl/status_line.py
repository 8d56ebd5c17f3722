"""One line that tells the beat, the output level and who plays."""

import math
from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from scbridge.cli.repl.level_meter import LevelMeter
from scbridge.live import sessions
from scbridge.patterns.core.beats import BAR
from scbridge.playback.live.session import Session

REFRESH_SECONDS = 0.1
_FLOOR_DB = -60
_METER_CELLS = 10
_ROOM_FOR_METER = 60
_PATIENCE_SECONDS = 0.01


class StatusLine:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._beat, self._names = 0.0, ""
        self._meters: dict[Session, LevelMeter] = {}

    def prepare(self) -> None:
        """Before each prompt, as an entry may have made another bridge the current one.

        Only a terminal that shows the line calls it, and so costs the server a synth.
        """
        for session in sessions()[-1:]:
            if session not in self._meters:
                self._meters[session] = LevelMeter(session)
            self._session = session

    def text(self, columns: int) -> str:
        """It leaves the last column free, where some terminals would wrap."""
        session, scheduler = self._session, self._session.scheduler
        # A pattern may be slow, and typing must not wait for it.
        if scheduler.lock.acquire(timeout=_PATIENCE_SECONDS):
            try:
                self._beat = max(scheduler.tempo.beat_at(scheduler.now()), 0.0)
                self._names = " ".join(self._playing())
            finally:
                scheduler.lock.release()
        bar, beat = divmod(int(self._beat), BAR)
        level = self._level(columns) if session.server.online else "no server"
        names = "".join(one if one.isprintable() else "?" for one in self._names)
        text = f"bar {bar + 1}.{beat + 1}  {scheduler.tempo.bpm:.4g} bpm  {level}  {names}".rstrip()
        if session.sequencer.closed:
            text = "The bridge is closed."
        if cell_len(text) >= columns:
            return set_cell_size(text, max(columns - 2, 0)) + ">"
        return text

    def _level(self, columns: int) -> str:
        decibels = self._meters[self._session].decibels
        figure = f"{round(min(decibels, 99)):3d} dB" if decibels > _FLOOR_DB else " -- dB"
        if columns < _ROOM_FOR_METER:
            return figure
        lit = math.ceil(_METER_CELLS * (1 - min(max(decibels, _FLOOR_DB), 0) / _FLOOR_DB))
        return f"[{'#' * lit:<{_METER_CELLS}}] {figure}"

    def _playing(self) -> Iterator[str]:
        """One that is not heard is in brackets."""
        sequencer = self._session.sequencer
        of_ndefs = [ndef.source for ndef in sequencer.ndefs.values()]
        for track in sequencer.tracks.present:
            if track.state in ("playing", "paused") and not any(track is one for one in of_ndefs):
                name = track.name if track.definition else track.name.replace(" ", "#")
                is_heard = track.state == "playing" and track.playhead.audible
                yield name if is_heard else f"({name})"
        yield from (f"~{name}" for name in sequencer.ndefs)
