"""Stems of a render. The engine writes them as further channels, in the same run as the mix."""

from pathlib import Path

import numpy as np

from scbridge.audio import FrameStore
from scbridge.playback.recording.stems import Stem, Stems, stem_signal
from scbridge.playback.sequencer import Sequencer
from scbridge.sc import osc
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u

_BLOCK_FRAMES = 1 << 14
_MOST_CHANNELS = 1024  # of a sound file


@synthdef("stem_out", fixed=("stem", "gain", "out"))
def _stem_out(c: Controls, channels: int) -> None:
    u.ReplaceOut.ar(bus=c.out, source=stem_signal(c, channels))


class OfflineStems:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._starts: dict[Stem, float] = {}
        self.lag = 0  # frames by which the mix is behind them
        self._stems = Stems(sequencer, self._add)
        self._stems.most = min(self._stems.most, _MOST_CHANNELS // self._stems.channels - 1)
        self._stems.begin()

    @property
    def outputs(self) -> int:
        """Of the mix and all its stems."""
        return self._stems.channels * (1 + len(self._starts))

    def _add(self, stem: Stem, time: float) -> None:
        score, definition = self._sequencer.server, _stem_out(self._stems.channels)
        values = {**self._stems.values_for(stem, time), "out": self.outputs}
        self._sequencer.assets.definition(definition, wait=True)
        score.send(time, [definition.start(score.nodes.take(), osc.TAIL, score.root, values)])
        self._starts[stem] = time

    def save(
        self, rendered: Path, mix: FrameStore, span: range, folder: Path, beside: Path | None
    ) -> None:
        """Write the frames of `span`. `rendered` is the engine's file, and `beside` the mix's."""
        import soundfile

        from scbridge.files.audio.stems import StemFiles

        specs, width = self._sequencer.server.specs, self._stems.channels
        rate = round(specs.sample_rate)
        with soundfile.SoundFile(rendered) as file, StemFiles(folder, rate, width, beside) as files:
            for first in range(span.start, min(span.stop, mix.frames), _BLOCK_FRAMES):
                mixed = mix.read(first, min(first + _BLOCK_FRAMES, span.stop))
                wide, stems = np.zeros((len(mixed), file.channels), np.float32), {}
                lacking = max(self.lag - first, 0)
                file.seek(first - self.lag + lacking)
                np.nan_to_num(file.read(out=wide[lacking:]), copy=False)
                for place, (stem, time) in enumerate(self._starts.items(), 1):
                    block = stems[stem.key] = wide[:, place * width : (place + 1) * width]
                    # Until then its channels were buses that any synth might use.
                    begins = round(time * rate) // specs.block_size * specs.block_size
                    block[: max(begins - first, 0)] = 0
                files.write(mixed, stems)
