"""One render: a sequencer that plays into a score, and the engine's run over that."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from scbridge.audio import Audio, collect
from scbridge.loading.buffers import Buffers
from scbridge.mixer.graphs import LIMITER_SECONDS, limiter_frames
from scbridge.patterns.core.handles import unwrap
from scbridge.playback.recording.offline_stems import OfflineStems
from scbridge.playback.sequencer import Sequencer, SequencerOptions
from scbridge.progress import progress
from scbridge.sc import osc
from scbridge.sc.score import BLOCK, Score
from scbridge.synthdefs.definition import synthdef
from scbridge.synthdefs.graph import Controls, u
from scbridge.timing.script_time import ScriptTime

LONGEST_UNTIMED = 4 * 3600.0
ENDLESS = "never ends, so say how much of it to render"
_FLUSH_LAG = 0.1  # streams are sent in whole chunks, so they trail the notes a little
_SCORING_SHARE = 0.3  # of the progress bar


@synthdef("seed", fixed=("seed",))
def _seeder(c: Controls) -> None:
    u.RandSeed.ir(trigger=1, seed=c.seed)
    u.FreeSelf.kr(trigger=1)


@dataclass
class _Excerpt:
    path: Path
    stems: Path | None
    start: float
    end: float = math.inf


class Rendering:
    """What a `Session` is to a live bridge."""

    def __init__(
        self, score: Score, bpm: float, seconds: float | None, options: SequencerOptions
    ) -> None:
        self.time = ScriptTime(bpm, seconds)
        self.sequencer = sequencer = Sequencer(score, self.time, options)
        self.buffers = Buffers(sequencer.assets)
        self.report: Callable[[float], None] = lambda share: None  # of all the work
        self._score, self._seconds = score, seconds
        self._excerpts: list[_Excerpt] = []
        self._stems: OfflineStems | None = None
        self._stems_folder: Path | None = None
        self.time.step = self._step
        for definition in (_seeder(), *sequencer.mixer.root.definitions()):
            sequencer.assets.definition(definition, wait=True)
        # scsynth seeds its noise from the clock, so users' SynthDefs would differ each time.
        seed = (options.seed or 0) % (1 << 24)
        seeder = _seeder().start(score.nodes.take(), osc.HEAD, score.root, {"seed": seed})
        score.send(0.0, [*sequencer.mixer.root.reset(watched=False, fresh=True), seeder])

    def keep_stems(self, folder: Path) -> None:
        """Have stems of the whole render written to `folder`. Call it before anything plays."""
        self._stems, self._stems_folder = OfflineStems(self.sequencer), folder

    @property
    def has_input(self) -> bool:
        return bool(self._score.input_seconds)

    def play_input_to_its_end(self) -> None:
        """Step by step, as a pattern may change the tempo."""
        time, end = self.time, self._score.input_seconds
        while time.now() < end - 1e-9:
            time.move_on(time.tempo.beat_at(end))

    def record(self, path: Path, stems: Path | None) -> Callable[[], None]:
        """Have the sound from now on written to `path` too, up to the call that this returns."""
        self._excerpts.append(excerpt := _Excerpt(path, stems, self.time.now()))
        if stems and not self._stems:
            self._stems = OfflineStems(self.sequencer)

        def stop() -> None:
            excerpt.end = self.time.now()

        return stop

    def _step(self, beat: float) -> None:
        sequencer = self.sequencer
        sequencer.tracks.advance(beat)
        horizon = self.time.tempo.time_of(beat)
        sequencer.tick(horizon)
        sequencer.streams.render(horizon, 0.0)
        self._score.flush(max(horizon - _FLUSH_LAG, 0.0))
        if self._seconds:
            self.report(_SCORING_SHARE * horizon / self._seconds)

    def _play_out(self) -> tuple[float, float]:
        """Score all that is left. Returns when the players end, and when their sound surely has."""
        sequencer, time = self.sequencer, self.time
        players_end = time.now()
        while not time.is_up and (self._seconds or sequencer.is_busy):
            tracks = list(sequencer.tracks.present)
            if time.now() > LONGEST_UNTIMED and not self._seconds:
                raise ValueError(
                    "This piece still plays after 4 hours. If it never ends, say how much of it to "
                    "render: seconds=60."
                )
            time.move_on()
            ends = [track.end_beat for track in tracks if track.end_beat is not None]
            players_end = max([players_end, *map(time.tempo.time_of, ends)])
        sequencer.streams.render(time.now() + _FLUSH_LAG, 0.0)
        if self._seconds:
            return self._seconds, self._seconds
        output = sequencer.mixer.output
        return players_end, max(players_end, output.silent_by() if output else 0.0)

    def finish(self, path: str | PathLike[str] | None) -> Audio:
        """Play what is left to its end, and have the engine turn the score into sound."""
        score, rate = self._score, self._score.specs.sample_rate
        with progress("Rendering") as self.report:
            at_least, at_most = self._play_out()
            if not (self.sequencer.voices.guessed_an_end or self.sequencer.synths.guessed_a_tail):
                at_least = at_most
            delay = (
                2 * int(LIMITER_SECONDS * rate + 0.999) if self.sequencer.mixer.root.limiter else 0
            )
            if self._stems and delay:
                self._stems.lag = limiter_frames(rate) - delay
            # The embedded engine crashes if it ends while a synth still holds an OffsetOut.
            end = max(at_most, self.time.now()) + (delay + 2 * BLOCK) / rate
            score.send(end, [osc.message("/g_freeAll", 0)])
            rendered = score.render(
                end + BLOCK / rate,
                lambda share: self.report(_SCORING_SHARE + share * (1 - _SCORING_SHARE)),
                outputs=self._stems.outputs if self._stems else None,
            )
            audio = collect(
                rendered, delay, round(at_least * rate), round(at_most * rate), score.specs.outputs
            )
            store = unwrap(audio)
            if path is not None:
                audio.save(path)
            if self._stems and self._stems_folder:
                beside = None if path is None else Path(path).expanduser()
                self._stems.save(rendered, store, range(store.frames), self._stems_folder, beside)
            for excerpt in self._excerpts:
                until = at_most if excerpt.end == math.inf else excerpt.end
                span = round(excerpt.start * rate), round(until * rate)
                store.save(excerpt.path, audio.sample_rate, *span)
                if self._stems and excerpt.stems:
                    self._stems.save(rendered, store, range(*span), excerpt.stems, excerpt.path)
        return audio

    def close(self) -> None:
        self.sequencer.assets.close()
        self.buffers.close()
