"""A script in real time: it runs on the main thread, while another thread looks after it."""

import math
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from types import FrameType
from typing import Self

from scbridge import stock
from scbridge.bridge import Bridge, Recording
from scbridge.live import session_of
from scbridge.patterns import Fx, Pbind
from scbridge.patterns.core.beats import BAR, next_line
from scbridge.sc.monotonic import monotonic
from scbridge.scripting.ending import POLL_SECONDS
from scbridge.scripting.interruption import NUDGE, may_stop, nudge_main_thread
from scbridge.scripting.messages import explain, say
from scbridge.scripting.script import CompiledScript, Script
from scbridge.scripting.script_clock import ScriptClock
from scbridge.timing.script_time import TimeIsUp

# A script that never calls wait() begins once it is idle, as in time.sleep() or input().
_IDLE_SECONDS = 0.5
_IDLE_CPU_SECONDS = 0.05
_LONGEST_SETUP = 20.0


class ScriptRunner:
    """A run *begins* at its first wait or its end. All that it did until then starts together."""

    def __init__(
        self, script: Script, bridge: Bridge, record: Path | None, stems: Path | None = None
    ) -> None:
        self.script, self.bridge = script, bridge
        self.scheduler = session_of(bridge).scheduler
        self.clock = ScriptClock(self.scheduler, before_wait=self._begin)
        self.on_begin: Callable[[float], None] = lambda beat: None  # under the scheduler's lock
        self.recording: Recording | None = None
        self._record, self._stems = record, stems
        self._program: CompiledScript | None = None
        self._setup = ExitStack()
        self._beginning = threading.RLock()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._monitor, name="scbridge-script", daemon=True)

    def __enter__(self) -> Self:
        signal.signal(NUDGE, self._on_nudge)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._over.set()
        self._thread.join()

    def preload(self, program: CompiledScript) -> None:
        """Load the built-in sounds that the script names, so that none is late in mid-piece."""
        sequencer = session_of(self.bridge).sequencer
        for name in sorted(program.strings & stock.folders().keys() | {"default"}):
            if stock.folders()[name] == "effects":
                sequencer.loader.load_effects([Fx(name)])
            else:
                sequencer.prepare(Pbind(instrument=name))

    def run(self, program: CompiledScript, then: Callable[[], None] = lambda: None) -> bool:
        """Run it, and `then` at its last beat. False if it was cut short."""
        scheduler = self.scheduler
        try:
            with scheduler.paced_by(self.clock):
                with self._beginning, scheduler.lock:
                    self._setup.enter_context(scheduler.preparing())
                    self.clock.floats, self._program = True, program
                with scheduler.editing():
                    pass  # from now on the next bar waits for it, as long as it can
                self.script.run(program)
                self._begin()
                then()
                scheduler.running |= scheduler.wanted or scheduler.seconds < math.inf
        except TimeIsUp:
            return False
        finally:
            with self._beginning:
                self.clock.floats, self._program = False, None
                self._setup.close()
        return True

    def abandon(self) -> None:
        """End the run under way, but let it do what it has to do before the next bar."""
        with self.scheduler.lock:
            self.clock.ends = next_line(self.scheduler.frontier, BAR)

    def _begin(self) -> None:
        with self._beginning:
            if self.clock.floats:
                self._start_recording()
                with self.scheduler.editing():
                    self.on_begin(self.clock.anchor())
                    self.scheduler.running |= self.scheduler.wanted
                self._setup.close()

    def _start_recording(self) -> None:
        """Not sooner, or it would hold silence for as long as the script computes."""
        with self._beginning:
            path, self._record = self._record, None
            if path:
                self.recording = self.bridge.record(path, stems=self._stems)

    def _must_stop(self) -> bool:
        clock = self.clock
        stops_at_a_wait = clock.lateness < 0 and not clock.floats
        return self.scheduler.is_over or (clock.ends < math.inf and not stops_at_a_wait)

    def _on_nudge(self, number: int, frame: FrameType | None) -> None:
        if self._program and may_stop(frame, self._program.code) and self._must_stop():
            raise TimeIsUp

    def _monitor(self) -> None:
        scheduler = self.scheduler
        waiting_since = worked_at = monotonic()
        cpu = time.process_time()
        while not self._over.wait(POLL_SECONDS):
            now = monotonic()
            is_loading = scheduler.preparations > 1  # the setup itself is one
            if not (self.clock.floats and scheduler.wanted):
                waiting_since = worked_at = now
                cpu = time.process_time()
            elif is_loading or time.process_time() - cpu > _IDLE_CPU_SECONDS:
                worked_at, cpu = now, time.process_time()
            try:
                if now > min(worked_at + _IDLE_SECONDS, waiting_since + _LONGEST_SETUP):
                    self._begin()
            except Exception as error:
                say(explain(error))
            with scheduler.lock:
                if self._program and self._must_stop():
                    nudge_main_thread()
