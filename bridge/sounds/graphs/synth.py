"""An instrument that is a graph: how its notes start and end."""

from functools import partial
from typing import Any

from scbridge.sounds.base import HELD, NoteRequest, Patch, Values
from scbridge.sounds.graphs.build import Build
from scbridge.sounds.graphs.function import GraphFunction
from scbridge.sounds.graphs.sound import Builds, GraphSound
from scbridge.sounds.graphs.tails import longest_envelope
from scbridge.sounds.voicing import sustained_seconds

_LONGEST_ENVELOPE = 600.0  # seconds; more is a way of saying for ever


def _is_timed(build: Build) -> bool:
    """Whether the function leaves its length wholly to the usual envelope, which needs no gate."""
    return "sustain" in build.applied and "gate" in build.applied


class GraphSynth(GraphSound):
    """A `bare` one is an Ndef's own function: it keeps its level, and the Ndef fades it."""

    def __init__(self, function: GraphFunction, *, bare: bool = False) -> None:
        from scbridge.sounds.graphs.synth_graph import build_synth

        super().__init__(function.name, partial(build_synth, function, bare))

    def _internal(self, build: Build) -> set[str]:
        return super()._internal(build) | ({"gate"} if _is_timed(build) else set())

    def _adopt(self, builds: Builds) -> None:
        super()._adopt(builds)
        build = builds.first
        self._timed, self._gated = _is_timed(build), "gate" in build.source.controls
        self._enveloped = "rel" in build.source.controls and not build.frees_itself
        self._keeps_level = "amp" in build.applied and self.controls["amp"] == 1
        self._channels = build.channels
        self.is_control = build.is_control
        self.told_length_once = self._controls.takes_sustain and not self._timed
        self.ranges = {"pan": (-1, 1)} if "pan" in build.applied else {}

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        values = super().values_for(note)
        if self._timed:
            values["sustain"] = note.sustain
        if self._keeps_level and "amp" not in note.event and "db" not in note.event:
            values["amp"] = 1.0
        return values

    def play(self, values: Values, patch: Patch) -> float | None:
        seconds = sustained_seconds(values) if self._timed else None
        if self._channels > 2:
            patch.check_channels(values["out"], self._channels)
        self._add_synth(values, patch)
        if self._gated and (patch.note.tied or patch.note.event.get("sendGate", True)):
            values["gate"] = 1.0  # only now, or a change to a Pmono would open it again
        return seconds

    def must_be_freed(self, note: NoteRequest) -> bool:
        held_by_sustain = note.sustain >= HELD and self.told_length_once
        return not self._gated and (note.tied or held_by_sustain)

    def lasts(self, sustain: float, seconds: float) -> bool:
        return sustain >= HELD or (self._gated and sustain > seconds)

    def tail(self, values: Values) -> float | None:
        return max(values["rel"], 0.0) if self._enveloped and "gate" in values else None

    def longest_tail(self, values: Values) -> float:
        longest = longest_envelope(self._builds.first.graph, values)
        return super().longest_tail(values) + min(longest, _LONGEST_ENVELOPE)
