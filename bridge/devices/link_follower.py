"""Keeping the live clock on a Link group's tempo and bar lines.

Beats only ever move forwards and none is skipped: the clock runs a little fast or slow instead.
"""

from collections import deque
from typing import Any

from scbridge.devices.device import audio_lag
from scbridge.notices import tell_once
from scbridge.sc.monotonic import monotonic
from scbridge.timing.scheduler import Scheduler

_SLOWEST, _FASTEST = 20.0, 999.0  # Link's limits
_MOST_SPEEDUP = 1 / 3
_SETTLING_SECONDS = 0.1
_CLOSE_ENOUGH = 0.0001  # seconds
_LONGEST_READING = 0.001
_HEAD_START = 0.02  # keeps the bar line that we ask for from being just missed


class LinkFollower:
    """`tick` runs before each of the scheduler's, with its lock held. `peer` is an aalink.Link."""

    def __init__(self, scheduler: Scheduler, peer: Any) -> None:
        self.delay = 0.0
        self._scheduler, self._tempo, self._peer = scheduler, scheduler.tempo, peer
        self._started = scheduler.frontier != 0
        # Our changes of tempo lie ahead, and Link takes one only as it happens.
        self._changes: deque[tuple[float, float]] = deque()

    def offer_our_place(self) -> None:
        """With no peers this moves Link's bar lines onto ours. With any it changes nothing."""
        if self._started:
            self._peer.request_beat(self._tempo.beat_at(monotonic() - self._lag()))

    def start(self) -> None:
        with self._scheduler.lock:
            self._tempo.on_change = self._note_change
            self._scheduler.before_tick.append(self.tick)
            self.tick()

    def stop(self) -> None:
        with self._scheduler.lock:
            self._tempo.on_change = None
            self._scheduler.before_tick.remove(self.tick)
            self._tempo.steer(self._scheduler.frontier, self._tempo.bpm)

    def _lag(self) -> float:
        return audio_lag() - self.delay

    def _note_change(self, when: float, bpm: float) -> None:
        if not _SLOWEST <= bpm <= _FASTEST:
            tell_once(f"Link goes from {_SLOWEST:g} to {_FASTEST:g} bpm, so not to {bpm:g}.")
        while self._changes and self._changes[-1][0] >= when:
            self._changes.pop()
        self._changes.append((when, min(max(bpm, _SLOWEST), _FASTEST)))

    def tick(self) -> None:
        scheduler, changes = self._scheduler, self._changes
        heard = monotonic() - self._lag()
        while changes and (changes[0][0] <= heard or not self._started):
            self._peer.tempo = changes.popleft()[1]
        bpm = changes[-1][1] if changes else self._group_bpm()
        if self._started:
            self._steer(bpm)
        elif scheduler.running and scheduler.frontier == 0:
            self._count_in(bpm)
        else:
            self._tempo.steer(scheduler.frontier, bpm)
        self._started = scheduler.running

    def _group_bpm(self) -> float:
        """Link carries whole microseconds a beat, so 133 comes back as 132.99995."""
        bpm = float(self._peer.tempo)
        nearby = (self._tempo.bpm, round(bpm, 2))
        return next((one for one in nearby if abs(60e6 / one - 60e6 / bpm) <= 1), bpm)

    def _group_beat(self, when: float) -> float:
        """The group's beat as a note of that time is heard."""
        for _ in range(5):
            before, beat, after = monotonic(), self._peer.beat, monotonic()
            if after - before < _LONGEST_READING:
                break
        at, bpm = (before + after) / 2 - self._lag(), self._peer.tempo
        for change, next_bpm in self._changes:
            if change < when:
                beat, at, bpm = beat + (change - at) * bpm / 60, change, next_bpm
        return float(beat + (when - at) * bpm / 60)

    def _count_in(self, bpm: float) -> None:
        """Go back before beat 0, by as much as there is left of the group's bar."""
        scheduler = self._scheduler
        lookahead = scheduler.lookahead
        self._peer.request_beat(-(lookahead + self._lag() + _HEAD_START) * bpm / 60)
        first = monotonic() + lookahead
        scheduler.frontier = -(-self._group_beat(first) % self._peer.quantum)
        self._tempo.place(scheduler.frontier, first, bpm)
        scheduler.started_at = self._tempo.time_of(0.0)

    def _steer(self, bpm: float) -> None:
        beat, bar = self._scheduler.frontier, self._peer.quantum
        ahead = self._group_beat(self._tempo.time_of(beat)) - beat
        seconds = ((ahead + bar / 2) % bar - bar / 2) * 60 / bpm
        speed = 0.0 if abs(seconds) < _CLOSE_ENOUGH else seconds / _SETTLING_SECONDS
        if speed or self._tempo.bpm != bpm or self._tempo.seconds_a_beat != 60 / bpm:
            self._tempo.steer(beat, bpm, 1 + min(max(speed, -_MOST_SPEEDUP), _MOST_SPEEDUP))
