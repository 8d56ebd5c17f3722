"""A SynthDef that is compiled when a server first needs it."""

import hashlib
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from operator import itemgetter
from typing import Concatenate, ParamSpec

from scbridge.sc import osc
from scbridge.sc.server import Server
from scbridge.synthdefs.cache import cached
from scbridge.synthdefs.graph import Controls, Signal, u
from scbridge.synthdefs.scsyndef import renamed
from scbridge.synthdefs.ugen_order import Order, fixed_first

Shape = ParamSpec("Shape")

# supriya keeps the graph being built in one list for all threads.
building = threading.RLock()


class SynthDef:
    """`graph(c, *shape)` gets the controls by attribute. `label` and `shape` must identify it.

    `fixed` controls are read once, so all arithmetic on them is free; `live` ones can change while
    the synth runs. A note sets them all by position, which keeps its message short.
    """

    before_load: Sequence[Callable[[Server], None]] = ()  # such as loading a plugin that it names
    is_replaceable = False  # whether it may be freed on a server though no note has played it

    @property
    def is_wanted(self) -> bool:
        """Whether any sound can still ask for it."""
        return True

    def __init__(
        self,
        label: str,
        graph: Callable[..., object],
        *shape: object,
        fixed: Sequence[str] = (),
        live: Sequence[str] = (),
        order: Order = fixed_first,
    ) -> None:
        self.label, self._graph, self._shape, self._order = label, graph, shape, order
        self._fixed, self._live = tuple(fixed), tuple(live)
        names = self._fixed + self._live
        # Of one name, itemgetter gives no tuple.
        self._pick = itemgetter(*names) if names[1:] else lambda values: (values[names[0]],)
        self._count = len(names)
        self.settable = {name: names.index(name) for name in self._live}

    def _bytes(self) -> bytes:
        return cached((self.label, self._shape, self._fixed, self._live), self._compile)

    def _compile(self) -> bytes:
        controls: dict[str, Signal] = {}
        with building, u.SynthDefBuilder() as builder:
            # supriya lays scalar controls out before the others.
            for rate, names in (("ir", self._fixed), ("kr", self._live)):
                if names:
                    added = builder.add_parameter(name=rate, value=[0.0] * len(names), rate=rate)
                    controls.update(zip(names, added, strict=True))
            self._graph(Controls(**controls), *self._shape)
            ugens = builder.build().ugens
        return bytes(u.SynthDef(self._order(ugens), name=self.label).compile())

    @cached_property
    def compiled(self) -> tuple[str, bytes]:
        """Its name on the server, and its bytes. A name by content replaces no other client's."""
        data = self._bytes()
        name = f"{self.label[:20]}.{hashlib.sha256(data).hexdigest()[:6]}"
        return name, renamed(data, name)

    @cached_property
    def _encode(self) -> Callable[..., bytes]:
        return osc.synth_encoder(self.compiled[0], self._count)

    def start(self, node: int, action: int, target: int, values: Mapping[str, float]) -> bytes:
        """The message that makes a synth."""
        return self._encode(node, action, target, *self._pick(values))

    def change(self, node: int, values: Mapping[str, float]) -> bytes:
        """The message that sets those of `values` which can change."""
        return osc.message("/n_set", node, *self.pairs(values))

    def pairs(self, values: Mapping[str, float]) -> list[float]:
        return [
            part
            for name, index in self.settable.items()
            if name in values
            for part in (index, float(values[name]))
        ]


def synthdef(
    label: str, *, fixed: Sequence[str] = (), live: Sequence[str] = ()
) -> Callable[[Callable[Concatenate[Controls, Shape], None]], Callable[Shape, SynthDef]]:
    """Turn `graph(c, *shape)` into a function that gives the one SynthDef of each shape."""

    def decorate(graph: Callable[..., None]) -> Callable[..., SynthDef]:
        return cache(partial(SynthDef, label, graph, fixed=fixed, live=live))

    return decorate
