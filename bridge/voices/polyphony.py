"""The notes that sound: starting, changing, releasing and, past the limit, stealing them."""

import math
from collections.abc import Callable, Collection

from scbridge.loading.key_hints import point_out_fixed
from scbridge.loading.lookup import PendingImport
from scbridge.loading.plan import IfMissing, NotReady, Plan
from scbridge.mixer.strip import Strip
from scbridge.mixer.strips import Mixer
from scbridge.notices import tell_once
from scbridge.sounds.base import HELD, Sound
from scbridge.timing.timeline import Timeline
from scbridge.voices.changes import settable_changes
from scbridge.voices.note_ends import ROUNDING_SECONDS, NoteEnds
from scbridge.voices.streams import Streams
from scbridge.voices.voice import Voice

DEFAULT_POLYPHONY = 256
_NODE_PERCENT = 75  # the rest is for strips, effects and fades
_STEAL_FADE = 0.02
_SWAP_FADE = 0.05
_FREE_FADE = 0.005  # just enough not to click
_END_MARGIN = 0.01  # a synth ends on a block boundary, a little after its time
_NOTICE = 0.005  # a synth hears of a new end this much ahead, and two blocks
_WORTH_RESUMING = 0.25
_ENDLESS = 1e8
_DENSE, _QUEUE = 16, 6


def _is_shut_out(voice: Voice) -> bool:
    return any(one.closed_by is not None and one.closed_by <= voice.time for one in voice.route)


class Voices:
    def __init__(self, mixer: Mixer, streams: Streams, timeline: Timeline, polyphony: int) -> None:
        self._mixer, self._streams, self._timeline = mixer, streams, timeline
        self._synths, self._actions = mixer.synths, mixer.actions
        self._server, self.polyphony = mixer.synths.assets.server, polyphony
        self._live = timeline.live
        self.if_missing = IfMissing.DEFER if timeline.live else IfMissing.WAIT
        self.without_waiting = IfMissing.USE_NEAREST if timeline.live else IfMissing.WAIT
        self.online = True
        self.sounding: dict[Voice, int] = {}  # oldest first, each with its count of nodes
        self.open_ended: dict[int, Voice] = {}  # by node: only the server knows when these end
        self.waiting: list[Voice] = []
        self.dropped = 0
        self.guessed_an_end = False
        self._nodes = 0
        self._ends = NoteEnds(timeline.tempo)
        self._planned: list[tuple[Voice, Plan, Strip]] = []

    def start(self, voice: Voice, if_missing: IfMissing | None = None, batch: int = 1) -> None:
        """Sound `voice` at its time, or keep it until what it needs is loaded.

        It is checked at once, but may be sent only with `batch` others, or by `launch`.
        """
        if voice.route and _is_shut_out(voice):
            voice.ended = True
            return
        if self._live and (len(self.sounding) >= _DENSE or len(self.waiting) >= _QUEUE):
            # Among so many a near timbre passes, whereas a note that waits risks being late.
            if_missing = IfMissing.USE_NEAREST
        if_missing = if_missing or self.if_missing
        try:
            if not self.online:
                raise NotReady
            plan = Plan(voice, self._synths.assets, if_missing)
            if plan.streamed and voice.kept_for:
                voice.time = self._timeline.not_yet_streamed(voice.time)
            strip = self._mixer.output
            is_grouped = "group" in voice.event or "addAction" in voice.event
            if voice.route or not strip or plan.connections or is_grouped:
                strip = self._mixer.strip_for(voice.route, plan, voice.time, if_missing)
            if voice.time < strip.created_at:
                voice.time = strip.created_at
                voice.end_beat = self._timeline.tempo.beat_at(voice.time + voice.sustain)
            if plan.streamed:
                self._streams.add(voice, plan, strip)
        except NotReady:
            self.waiting.append(voice)
            return
        self._planned.append((voice, plan, strip))
        if len(self._planned) >= batch:
            self.launch()

    def launch(self) -> None:
        """Send the voices that have been planned."""
        planned, self._planned = self._planned, []
        sounding, most_nodes = self.sounding, self._server.specs.max_nodes * _NODE_PERCENT // 100
        for voice, plan, strip in planned:
            time, nodes, seconds = voice.time, len(plan.synths), plan.seconds
            while sounding and (
                len(sounding) >= self.polyphony or self._nodes + nodes > most_nodes
            ):
                self._make_room(time)
            if messages := self._synths.start(voice, plan, strip.channel.add_action, strip.voices):
                self._server.send(time, messages, vital=voice.sustain >= HELD)
            if plan.moving:
                nodes += len(voice.readers)
                if plan.knobs and voice.tied:
                    voice.kept_for = self._timeline.lookahead
            voice.strip = strip
            strip.users += 1
            sounding[voice] = nodes
            self._nodes += nodes
            if seconds is None:
                self._await_release(voice)
            elif seconds < _ENDLESS:
                voice.ends_at = time + seconds + _END_MARGIN + voice.kept_for

    def _await_release(self, voice: Voice) -> None:
        self.open_ended[voice.nodes[0]] = voice
        if not voice.held:
            self._actions.add(voice.time + voice.sustain, self._release_if_due, voice)

    def follow_tempo(self, horizon: float) -> None:
        """Keep each end on its beat. All voices must have been launched."""
        self._move_ends(horizon)
        self._ends.settle(horizon)

    def _move_ends(self, until: float) -> None:
        for voice, deadline in self._ends.due(until, self.sounding, self.waiting):
            if voice in self.sounding and voice.released_at is None:
                self._move_end(voice, deadline)

    def _move_end(self, voice: Voice, deadline: float) -> None:
        assert voice.plan is not None and voice.strip is not None
        if voice.plan.seconds is None:
            self._actions.add(voice.time + voice.sustain, self._release_if_due, voice)
        if not voice.sound.told_length_once and voice.plan.values.get("sustain", HELD) >= HELD:
            return  # it has only a gate, or is struck and rings for as long as it will
        try:
            plan = Plan(voice, self._synths.assets, self.without_waiting)
        except NotReady:
            return
        if plan.seconds is None:
            first = voice.first_strip or voice.strip
            self._synths.amend_length(voice, plan, first.channel.add_action, first.voices)
            return
        specs = self._server.specs
        block = specs.block_size / specs.sample_rate
        soonest = max(voice.time + block, self._timeline.earliest()) if self._live else voice.time
        time = max(deadline - _NOTICE - 2 * block, soonest)
        if voice.streamed:
            voice.streamed.hold_for(voice.sustain)
        else:
            self._synths.set_length(voice, plan, time)
        late = max(time - voice.time - voice.sustain, 0.0)
        voice.ends_at = voice.time + plan.seconds + late + _END_MARGIN + voice.kept_for

    def _release_if_due(self, voice: Voice, time: float) -> None:
        voice = voice.latest()
        if time + ROUNDING_SECONDS >= voice.time + voice.sustain:
            self.release(voice, time)

    def _end_at(self, voice: Voice, time: float) -> None:
        self._actions.add(min(time + _END_MARGIN + voice.kept_for, voice.ends_at), self.end, voice)

    def end_due(self, until: float, earliest: float) -> None:
        """End those that stop by themselves. Most do, and this is cheaper than the action queue."""
        for voice in [one for one in self.sounding if one.ends_at <= until]:
            self.end(voice, voice.ends_at if voice.ends_at > earliest else earliest)

    def _make_room(self, time: float) -> None:
        """End the voices that are over by `time`, or else steal one."""
        before, earliest = len(self.sounding), self._timeline.earliest()
        self._move_ends(time)
        self._actions.run(time, earliest)
        self.end_due(time, earliest)
        if len(self.sounding) < before:
            return
        # Notes that are already dying go first where their end is a guess, and held ones last.
        guessed = (one for one in self.open_ended.values() if one.released_at is not None)
        unheld = (one for one in self.sounding if not one.held)
        oldest = None if self._live else next(guessed, None)
        self.fade_out(oldest or next(unheld, None) or next(iter(self.sounding)), time, _STEAL_FADE)

    def fade_out(self, voice: Voice, time: float, seconds: float) -> None:
        time = max(time, voice.time)
        if voice.streamed:
            voice.streamed.fade_out(time, seconds)
        elif voice.nodes and voice.strip:
            self._mixer.fade_out(voice, voice.strip, time, seconds)
        self._uncount(voice)
        self._end_at(voice, time + seconds)

    def _uncount(self, voice: Voice) -> None:
        self._nodes -= self.sounding.pop(voice, 0)
        if self.open_ended and voice.nodes:
            self.open_ended.pop(voice.nodes[0], None)

    def end(self, voice: Voice, time: float) -> None:
        """The voice is over on the server."""
        if voice.ended:
            return
        voice.ended = True
        self._uncount(voice)
        self._synths.finish(voice, time)
        if strip := voice.strip:
            strip.users -= 1
            if time > strip.used_until:
                strip.used_until = time

    def release(self, voice: Voice, time: float) -> None:
        """Let go of a held or gated note."""
        voice = voice.latest()
        if voice.ended or voice.released_at is not None:
            return
        if voice.plan is None:
            voice.sustain = min(voice.sustain, max(time - voice.time, 0.0))
            voice.end_beat = math.inf
            return
        # A gate that closes before the first block has run never opens the envelope, nor ends it.
        specs = self._server.specs
        time = voice.released_at = max(time, voice.time + 2 * specs.block_size / specs.sample_rate)
        if voice.sound.must_be_freed(voice):
            self.fade_out(voice, time, _FREE_FADE)
            return
        tail = voice.sound.tail(voice.plan.values)
        if voice.streamed:
            voice.streamed.release(time)
        else:
            self._synths.close_gate(voice, time)
        if tail is None and not self._live:
            self.guessed_an_end = True
            self._end_at(voice, time + voice.sound.longest_tail(voice.plan.values))
        elif tail is not None and math.isfinite(tail):
            self._end_at(voice, time + tail)

    def change(self, voice: Voice, wanted: Voice) -> Voice:
        """Give a tied voice the settings of `wanted`, at its time. Returns the one that goes on."""
        voice = voice.latest()
        if voice.ended or voice.released_at is not None:
            self.start(wanted)
            return wanted
        before = voice.event
        voice.event, voice.freq, voice.amp = wanted.event, wanted.freq, wanted.amp
        voice.own_sustain = wanted.own_sustain
        if voice.plan is None:
            return voice
        wanted.random, wanted.on_tables = voice.random, voice.on_tables
        try:
            plan = Plan(wanted, self._synths.assets, self.without_waiting)
        except NotReady:
            plan = None
        if plan and plan.has_shape_of(voice.plan):
            if stuck := plan.fixed_changes(voice.plan):
                point_out_fixed(stuck, wanted, before, self._synths.assets.told)
            if voice.streamed:
                voice.streamed.change(plan.values, wanted.time)
            self._synths.change(voice, plan, max(wanted.time, voice.time))
            return voice
        return self._swap(voice, wanted.sound, wanted.time)

    def adjust(
        self, voice: Voice, wanted: Voice, given: Collection[str], may_swap: bool = True
    ) -> None:
        """Like `change` for any voice. Only what differs is sent, and the controls `given`."""
        voice = voice.latest()
        if voice.ended:
            return
        before, running = voice.event, voice.plan
        voice.event, voice.freq, voice.amp = wanted.event, wanted.freq, wanted.amp
        if running is None:
            return
        time = max(wanted.time, voice.time)
        try:
            plan = Plan(voice, self._synths.assets, self.without_waiting)
        except NotReady:
            plan = None
        if plan and (changed := settable_changes(running, plan)) is not None:
            point_out_fixed(plan.fixed_changes(running), voice, before, self._synths.assets.told)
            if voice.streamed:
                voice.streamed.change(plan.values, time)
            self._synths.change(voice, plan, time, only={*changed, *given})
        elif may_swap and voice in self.sounding and (voice.released_at or math.inf) > time:
            voice.tied |= running.seconds is not None  # so that it needs no further crossfade
            self._swap(voice, voice.sound, time)

    def _swap(self, voice: Voice, sound: Sound, time: float) -> Voice:
        rest = voice.continued(time, sound)
        self.fade_out(voice, time, _SWAP_FADE)
        self.start(rest)
        return rest

    def _goes_on(self, voice: Voice, time: float) -> bool:
        return voice.released_at is None and voice.sound.lasts(
            voice.sustain, time - voice.time + _WORTH_RESUMING
        )

    def swap(self, replacement: Callable[[Voice], Sound | None], time: float) -> None:
        """Crossfade each long note that has a `replacement` over to it."""
        for voice in list(self.sounding):
            if (sound := replacement(voice)) and self._goes_on(voice, time):
                self._swap(voice, sound, time)

    def retry(self, now: float, urgent_before: float, horizon: float) -> None:
        """Look again at the notes that wait. A late one is dropped, or if it is long picked up."""
        waiting, self.waiting = self.waiting, []
        for voice in waiting:
            if voice.time < now:
                if not self._goes_on(voice, horizon):
                    self._drop(voice)
                    continue
                voice.move_to(horizon)
            if isinstance(voice.sound, PendingImport):
                voice.sound = voice.sound.current()
            try:
                self.start(voice, IfMissing.USE_NEAREST if voice.time < urgent_before else None)
            except Exception as error:
                voice.ended = True
                tell_once(f"A note of {voice.sound.name} could not be played: {error}")

    def _drop(self, voice: Voice) -> None:
        voice.ended = True
        self.dropped += 1
        if self.online:
            tell_once(f"{voice.sound.name} was still loading, so a note was left out.")

    def end_all(self, time: float, *, resume: bool) -> None:
        """The server's voices are gone. With `resume` the long ones come back when they can."""
        if not resume:
            for voice in self.waiting:
                voice.ended = True
            self.waiting = []
        for voice in list(self.sounding):
            if resume and (voice.time > time or self._goes_on(voice, time)):
                self.waiting.append(voice.continued(time))
            self.end(voice, time)

    def end_orphans(self, time: float) -> None:
        """End the voices whose strip has been removed."""
        for voice in [one for one in self.sounding if one.strip and one.strip.gone]:
            self.end(voice, time)
