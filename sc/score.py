"""An offline score: bundles stream to a file, which an engine then renders."""

import itertools
import math
import mmap
import os
import shutil
import sys
import tempfile
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from operator import itemgetter
from pathlib import Path

from scbridge.sc import osc
from scbridge.sc.allocators import FreshNumbers, Pool
from scbridge.sc.engines.log import is_complaint
from scbridge.sc.engines.offline_plugins import OfflinePlugins
from scbridge.sc.engines.programs import default_engine, find_engine
from scbridge.sc.errors import ServerError, refusal
from scbridge.sc.plugins.protocol import fault_in
from scbridge.sc.plugins.target import Target
from scbridge.sc.processes.child import Child, how_it_ended
from scbridge.sc.samples import FILE_WORTHY, as_frames, write_wav
from scbridge.sc.server import Nodes, Numbers, Samples, Specs
from scbridge.sc.synthdefs.formats import is_format_3, needs_newer_server
from scbridge.sc.synthdefs.needs import is_about, load_error, needs_of, wires_for

BLOCK = 64
_NODES, _BUFFERS, _AUDIO_BUSES, _CONTROL_BUSES = 65536, 32768, 8192, 16384
# Lower numbers are left for the user's own commands, as on an engine that plays live.
_FIRST_NODE, _SPARE = 1 << 30, 2048
_FLAGS = {
    **{"-n": _NODES, "-b": _BUFFERS, "-a": _AUDIO_BUSES, "-c": _CONTROL_BUSES},
    **{"-d": 16384, "-w": 4096, "-m": 1 << 20, "-z": BLOCK, "-i": 0, "-D": 0, "-V": -1},
}
_FRAME = itemgetter(0)
_FULL_DISK_BYTES = 1 << 20
_LARGE_SYNTHDEF = 1 << 15  # bytes; a smaller one cannot run out of wires
_WRITE_BYTES = 1 << 18
_MAX_CHANNELS = 1024  # libsndfile's limit
# On Windows scsynth opens a score by its name in the system's code page, in which a folder such as
# C:\Users\José comes out wrong. So there it runs in the score's folder, and is given bare names.
_BARE_NAMES = sys.platform == "win32"


def _name_for_engine(path: Path) -> str:
    return path.name if _BARE_NAMES else str(path)


class Score:
    """A `Server` whose times are seconds from the first frame. For one thread, and one render."""

    frame_lag = 0.0
    prompt_samples = sys.maxsize

    def __init__(
        self,
        sample_rate: float,
        outputs: int = 2,
        engine: str | os.PathLike[str] | None = None,
        *,
        native: bool = True,
        inputs: Samples | None = None,
    ) -> None:
        if not (sample_rate >= 1 and float(sample_rate).is_integer()):
            raise ValueError(f"sample_rate must be a positive whole number, not {sample_rate!r}")
        if not 1 <= outputs <= _MAX_CHANNELS:
            raise ValueError(f"outputs must be from 1 to {_MAX_CHANNELS}, not {outputs!r}")
        self._engine = find_engine(engine)
        if self._engine.name == "supernova":
            # It seeds each synth from its address in memory, so no two renders would be alike.
            self._engine = default_engine()
        self.specs = Specs(float(sample_rate), BLOCK, int(outputs), _NODES - 2, _BUFFERS // 8)
        self.specs = replace(self.specs, inputs=0 if inputs is None else inputs.shape[1])
        self.root = _FIRST_NODE - 1
        self.on_fault: Callable[[str, int], None] = lambda name, code: None
        self._plugins = OfflinePlugins(self._engine, native)
        self.nodes: Nodes = FreshNumbers(_FIRST_NODE)
        self.audio_buses: Numbers = Pool("audio buses", "-a", range(_SPARE, _AUDIO_BUSES))
        self.control_buses: Numbers = Pool("control buses", "-c", range(_SPARE, _CONTROL_BUSES))
        self._buffers = Pool("buffers", "-b", range(_SPARE, _BUFFERS - 1))

        self._temporary = tempfile.TemporaryDirectory(
            prefix="scbridge-", ignore_cleanup_errors=True
        )
        self._folder = Path(self._temporary.name)
        self._file = (self._folder / "score.osc").open("wb", buffering=_WRITE_BYTES)
        self.input_seconds = 0.0 if inputs is None else len(inputs) / sample_rate
        if inputs is not None:
            write_wav(self._folder / "inputs.wav", inputs, sample_rate)
        self._serial = itertools.count()
        self._pending: list[tuple[int, Sequence[bytes]]] = []  # each bundle, with its frame
        self._freed: deque[tuple[int, int]] = deque()  # the frame of each /b_free, and its buffer
        self._amendments: list[tuple[bytes, bytes]] = []
        self._flushed = 0
        self._synthdefs: dict[str, bytes] = {}  # the names of such SynthDefs
        # The engine adds a truncated step for each block, so its clock runs slow, and a tag right
        # on a block's edge belongs to the block before. Count as it does, and aim one tick late.
        frames_per_tick = self.specs.sample_rate / 2**32
        self._ticks_a_block = int(BLOCK / frames_per_tick)
        self._ticks_into_block = [int(frame / frames_per_tick) + 1 for frame in range(BLOCK)]
        self._write_now(osc.message("/g_new", self.root, osc.HEAD, 0))

    def send(self, time: float, messages: Sequence[bytes], *, vital: bool = False) -> None:
        frame = round(time * self.specs.sample_rate)
        self._pending.append((frame if frame > self._flushed else self._flushed, messages))

    def stream(self, time: float, buffer: int, start: int, samples: Samples, unit: int) -> None:
        self.send(time, [osc.set_samples(buffer, start, samples)])

    def amend(self, sent: bytes, instead: bytes) -> None:
        """Replace a message that was sent once, however long ago, with one of the same size."""
        if len(sent) != len(instead):
            raise ValueError("a message can only be replaced by one of its own size")
        self._amendments.append((sent, instead))

    def flush(self, time: float) -> None:
        """Promise that nothing earlier than `time` will be sent any more."""
        self._flush(round(time * self.specs.sample_rate))

    @property
    def native_target(self) -> Target | None:
        return self._plugins.support[0]

    @property
    def why_not_native(self) -> str:
        return self._plugins.support[1]

    def load_plugin(self, name: str, code: bytes) -> None:
        self._plugins.load(name, code)

    def load_synthdef(self, name: str, data: bytes) -> None:
        self._synthdefs[name] = data
        self._write_now(osc.message("/d_recv", data))

    def load_buffer(self, samples: Samples) -> int:
        frames = as_frames(samples)
        if frames.size < FILE_WORTHY or frames.shape[1] > _MAX_CHANNELS:
            buffer = self.empty_buffer(*frames.shape)
            self._write_now(osc.set_samples(buffer, 0, frames))
            return buffer
        path = self._folder / f"{next(self._serial)}.wav"
        write_wav(path, frames, self.specs.sample_rate)
        buffer = self._buffers.take()
        self._write_now(osc.message("/b_allocRead", buffer, _name_for_engine(path)))
        return buffer

    def empty_buffer(self, frames: int, channels: int = 1) -> int:
        buffer = self._buffers.take()
        self._write_now(osc.message("/b_alloc", buffer, int(frames), int(channels)))
        return buffer

    def vacant_buffer(self) -> int:
        return self._buffers.take()

    def free_buffer(self, buffer: int) -> None:
        # Commands run before their whole block, whose first frames may still read the buffer.
        frame = -(-self._flushed // BLOCK) * BLOCK
        self._pending.append((frame, [osc.message("/b_free", buffer)]))
        self._freed.append((frame, buffer))

    def render(
        self,
        seconds: float,
        progress: Callable[[float], None] | None = None,
        outputs: int | None = None,
    ) -> Path:
        """A float32 sound file of at least `seconds`, which lasts until `close`.

        `progress` is told the part that is done, from 0 to 1. More `outputs` take further buses in.
        """
        outputs = outputs or self.specs.outputs
        end = max(math.ceil(seconds * self.specs.sample_rate), self._flushed, 1)
        self._flush(end)
        self._write_now(osc.QUIET)  # the engine stops at the last bundle
        self._file.close()
        self._apply_amendments()

        output = self._folder / "render.w64"
        size = end * outputs * 4
        large = (data for data in self._synthdefs.values() if len(data) > _LARGE_SYNTHDEF)
        wires = max([_FLAGS["-w"], *(wires_for(needs_of(data).wires) for data in large)])
        command = self._engine.command_line(
            {**_FLAGS, "-o": outputs, "-i": self.specs.inputs, "-w": wires}
        )
        heard = _name_for_engine(self._folder / "inputs.wav") if self.specs.inputs else "_"
        command += ["-N", _name_for_engine(Path(self._file.name)), heard, _name_for_engine(output)]
        command += [str(int(self.specs.sample_rate)), "W64", "float"]
        complaints: list[str] = []
        faults: list[tuple[str, int]] = []

        def note(line: str) -> None:
            if fault := fault_in(line):
                faults.append(fault)
            elif is_complaint(line) and line not in complaints[-3:]:
                complaints.append(line)

        def written() -> int:
            return output.stat().st_size if output.exists() else 0

        cwd = self._folder if _BARE_NAMES else None
        plugins = self._plugins.write()
        env, leftovers = (plugins.environment, plugins.leftovers) if plugins else (None, [])
        child = Child(
            command, env=env, on_line=note, leftovers=leftovers, owner_folder=self._folder, cwd=cwd
        )
        try:
            while (code := child.wait(0.1)) is None and not complaints:
                if progress:
                    progress(min(written() / size, 1.0))
        finally:
            child.stop()
        for fault in faults:
            self.on_fault(*fault)
        if complaints:
            raise self._refusal(complaints)
        if code or written() < size:
            raise self._cut_short(code or 0, written() / size, child)
        if progress:
            progress(1.0)
        return output

    def _refusal(self, complaints: Sequence[str]) -> ServerError:
        first = complaints[0]
        for name, data in self._synthdefs.items():
            if is_format_3(data) and (name in first or "version" in first):
                return needs_newer_server(name, f"and the engine said: {first}")
            if is_about(data, first):
                return load_error(name, data, first)
        return refusal("the score", "; ".join(complaints[:3]))

    def _cut_short(self, code: int, done: float, child: Child) -> ServerError:
        if shutil.disk_usage(self._folder).free < _FULL_DISK_BYTES:
            cause = f"The disk that holds {self._folder.parent} is full: make room, or set TMPDIR."
        else:
            cause = "If that happens again, leave SynthDefs out until you find the one at fault."
        ending = f"{self._engine.name} {how_it_ended(code)} at {min(done, 1):.0%} of the render."
        return ServerError(f"{ending} {cause}\n{child.last_lines()}".strip())

    def close(self) -> None:
        self._file.close()
        self._temporary.cleanup()

    def _flush(self, end: int) -> None:
        self._pending.sort(key=_FRAME)  # stable, so bundles of one time keep their order
        due = bisect_left(self._pending, end, key=_FRAME)
        self._write(self._pending[:due])
        del self._pending[:due]
        while self._freed and self._freed[0][0] < end:
            self._buffers.give_back(self._freed.popleft()[1])
        self._flushed = max(self._flushed, end)

    def _apply_amendments(self) -> None:
        if not self._amendments:
            return
        with open(self._file.name, "r+b") as file, mmap.mmap(file.fileno(), 0) as score:
            at = 0
            for sent, instead in self._amendments:
                # They come roughly in order, so each is looked for ever further around the last.
                reach, found = _WRITE_BYTES >> 6, -1
                while found < 0 and reach < 2 * len(score) + _WRITE_BYTES:
                    found, reach = score.find(sent, max(at - reach, 0), at + reach), reach * 2
                if found >= 0:  # else it lies beyond the end
                    at = found
                    score[at : at + len(sent)] = instead

    def _write_now(self, message: bytes) -> None:
        self._write([(self._flushed, [message])])

    def _write(self, bundles: Iterable[tuple[int, Sequence[bytes]]]) -> None:
        step, within = self._ticks_a_block, self._ticks_into_block
        tagged = [(frame // BLOCK * step + within[frame % BLOCK], body) for frame, body in bundles]
        self._file.write(osc.sized_bundles(tagged))
