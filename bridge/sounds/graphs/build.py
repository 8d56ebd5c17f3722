"""What one run of a graph function gives: a SynthDef, and what each of its notes needs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from weakref import WeakSet, WeakValueDictionary, ref

from scbridge.files.changes import Origin
from scbridge.patterns.events.mix import MixSource
from scbridge.sc.server import Server
from scbridge.sounds.base import Patch, Values
from scbridge.sounds.graphs.finished import FinishedGraph
from scbridge.sounds.user_synthdef import Precompiled
from scbridge.synthdefs.event_controls import slot_name
from scbridge.synthdefs.scsyndef import Compiled

Question = Callable[[Server], object]
PerNote = Callable[[Patch, Values], float]


@dataclass(eq=False)
class GraphNeeds:
    """Collected while a graph is built."""

    answers: list[tuple[Question, object]] = field(default_factory=list)
    before_load: list[Callable[[Server], None]] = field(default_factory=list)
    per_note: dict[str, PerNote] = field(default_factory=dict)  # by hidden control
    buses: dict[str, MixSource] = field(default_factory=dict)  # likewise
    preloads: list[Callable[[Patch], object]] = field(default_factory=list)
    contents: list[Hashable] = field(default_factory=list)  # of what the buffers may hold
    parts: list[object] = field(default_factory=list)  # what makes the sound of each
    followed: set[tuple[type, str]] = field(default_factory=set)  # the names of those
    origins: list[Origin] = field(default_factory=list)
    # The finished build, for as long as a sound has it. Its tables stay on a server that long.
    owner: Callable[[], object] = lambda: None


class GraphDefinition(Precompiled):
    def __init__(self, source: Compiled, needs: GraphNeeds) -> None:
        slots = {
            slot_name(name, place): index + place
            for name, (index, _) in source.controls.items()
            for place in range(source.sizes[name])
        }
        super().__init__(source, slots, "")
        self.before_load = needs.before_load
        self.builds: WeakSet[Build] = WeakSet()

    @property
    def is_wanted(self) -> bool:
        return bool(self.builds)


# A running synth is kept where its definition is the same object, so equal graphs share one.
_definitions: WeakValueDictionary[Hashable, GraphDefinition] = WeakValueDictionary()


class Build:
    """`applied` are the controls that were added for the function, and `unused` its idle ones."""

    def __init__(
        self,
        source: Compiled,
        graph: FinishedGraph,
        needs: GraphNeeds,
        applied: Sequence[str],
        unused: Sequence[str],
    ) -> None:
        self.source, self.needs, self.applied, self.unused = source, needs, applied, unused
        self.frees_itself = self.is_control = False
        self.channels = 0  # that it sends to `out`, where it returns them
        self.graph = graph
        key = source.data, *needs.contents
        self.definition = _definitions.setdefault(key, GraphDefinition(source, needs))
        self.definition.builds.add(self)
        needs.owner = ref(self)

    def suits(self, server: Server) -> bool:
        return all(question(server) == answer for question, answer in self.needs.answers)

    def add_to(self, patch: Patch, values: Values) -> None:
        hidden = {name: value(patch, values) for name, value in self.needs.per_note.items()}
        patch.synth(self.definition, values | hidden)
