"""Sending the user's own commands to the server."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from scbridge import stock
from scbridge.checks import number
from scbridge.loading.buffers import Buffer
from scbridge.loading.plan import Plan
from scbridge.notices import tell_once
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.events.buses import BusDefinition
from scbridge.playback.passthrough.arguments import checked_address, encode, is_command
from scbridge.playback.passthrough.files import within_reach
from scbridge.playback.sequencer import Sequencer
from scbridge.playback.single_notes import SingleNote
from scbridge.sc import osc
from scbridge.sc.live import LiveServer
from scbridge.sc.network.connection import MAX_DATAGRAM
from scbridge.sounds import registry
from scbridge.sounds.base import NoteRequest
from scbridge.sounds.user_synthdef import Precompiled, is_synthdef
from scbridge.synthdefs.scsyndef import read_synthdefs

_DEFAULT_GROUP = 1
_NEW_NODES = (b"/s_new", b"/g_new", b"/p_new")  # also in a completion message
# Running one of these twice at one time does no harm, so a lossy link may repeat it.
_REPEATABLE = frozenset(
    {"/n_set", "/n_setn", "/n_fill", "/n_map", "/n_mapn", "/n_mapa", "/n_mapan", "/n_run"}
    | {"/n_free", "/c_set", "/c_setn", "/c_fill", "/b_set", "/b_setn", "/b_fill"}
)

Command = Sequence[object]


class Commands:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._own_synthdefs: set[str] = set()  # the names that the user has sent with /d_recv
        self._has_default_group = False
        self._hushes = 0
        sequencer.on_hush.append(self._hush)

    def send(self, first: object, arguments: Sequence[object], delay: object, beat: object) -> None:
        """For `Bridge.send`. Takes the lock."""
        sequencer = self._sequencer
        if not isinstance(first, list | tuple):
            commands: Sequence[Command] = [[first, *arguments]]
        elif is_command(first) and not arguments:
            commands = [first]
        else:
            commands = [first, *arguments] if is_command(first) else [*first, *arguments]  # type: ignore[list-item]
            if not commands or not all(map(is_command, commands)):
                raise TypeError("A bundle is a list of commands, as in [['/n_free', 1000], ...].")
        later = 0.0 if delay is None else number(delay, "delay", least=0)
        at = None if beat is None else number(beat, "beat")
        with sequencer.timeline.preparing():
            messages = self.encoded(commands)
        with sequencer.editing() as now:
            action = partial(self._send_later, messages, later)
            if at is None:
                sequencer.moments.run(now, action)
            else:
                sequencer.moments.at(at, action)

    def _send_later(self, messages: Sequence[bytes], delay: float, time: float) -> None:
        sequencer, hushes = self._sequencer, self._hushes

        def send_unless_hushed(messages: Sequence[bytes], time: float) -> None:
            if hushes == self._hushes:
                self.send_at(messages, time)

        if delay > sequencer.timeline.lookahead:
            sequencer.actions.add(time + delay, send_unless_hushed, messages)
        else:
            self.send_at(messages, time + delay)

    def encoded(self, commands: Sequence[Command]) -> Sequence[bytes]:
        messages, repeatable = [], True
        for first, *arguments in commands:
            address = checked_address(first)
            messages.append(encode(address, arguments, self))
            is_numbered = address == "/s_new" and arguments[1:2] not in ([], [-1])
            repeatable &= is_numbered or address in _REPEATABLE
        server = self._sequencer.server
        makes_nodes = any(name in message for message in messages for name in _NEW_NODES)
        if makes_nodes and (not isinstance(server, LiveServer) or server.pid is not None):
            # sclang and supriya make this group, and commands that are written for them use it.
            group = osc.message("/g_new", _DEFAULT_GROUP, osc.HEAD, 0)
            messages = [osc.QUIET, group, osc.NOT_QUIET, *messages]
            self._has_default_group = True
        size = sum(len(one) + 4 for one in messages)
        if isinstance(server, LiveServer) and size > MAX_DATAGRAM - 64:
            raise ValueError(
                f"{size} bytes do not fit in one packet, which holds about 65,000. "
                "Send them in parts, or use upload() for samples."
            )
        return messages if repeatable else osc.Unrepeatable(messages)

    def send_at(self, messages: Sequence[bytes], time: float) -> None:
        """Needs the lock."""
        sequencer = self._sequencer
        if not sequencer.voices.online:
            tell_once("The server is away, so a command to it was left out.")
            return
        sequencer.voices.launch()
        is_new = any(osc.address_of(one) == "/s_new" for one in messages)
        vital = not is_new and not isinstance(messages, osc.Unrepeatable)
        sequencer.server.send(time, messages, vital=vital)

    def number_of(self, value: object) -> object:
        """That of a handle on this server. Anything else is given back as it is."""
        if not isinstance(value, Handle):
            return value
        sequencer, inner = self._sequencer, unwrap(value)
        if isinstance(value, Buffer):
            if unwrap(value).home.assets is not sequencer.assets:
                raise ValueError(f"{value} is on another bridge. Upload it to this one.")
            return int(unwrap(value).number)
        if isinstance(inner, BusDefinition):
            return int(sequencer.assets.buses.number(inner))
        if isinstance(inner, SingleNote):
            raise TypeError("A note may be several synths, so it has no number. Use its set().")
        return value

    def for_server(self, address: str, arguments: list[object]) -> list[object]:
        server = self._sequencer.server
        if address == "/s_new" and arguments:
            return [self._name_on_server(arguments[0]), *arguments[1:]]
        if address == "/d_recv" and arguments:
            data: Any = arguments[0]
            with suppress(ValueError, TypeError):  # the server will say what is wrong
                sources = read_synthdefs(data.compile() if is_synthdef(data) else bytes(data))
                self._own_synthdefs.update(one.name for one in sources)
        if isinstance(server, LiveServer) and (folder := server.only_folder):
            return within_reach(address, arguments, folder)
        return arguments

    def _name_on_server(self, wanted: object) -> object:
        """The bridge names SynthDefs by their content. Other names are the server's business."""
        sequencer = self._sequencer
        if isinstance(wanted, str):
            is_defined = wanted in registry.known and wanted not in stock.folders()
            if wanted in self._own_synthdefs or not (
                is_defined or wanted in sequencer.lookup.added
            ):
                return wanted
        request = NoteRequest(sequencer.lookup.find(wanted), {})
        sequencer.loader.load([request])
        plan = Plan(request, sequencer.assets, sequencer.voices.if_missing)
        definitions = [definition for definition, _ in plan.synths]
        if plan.tables or len(definitions) != 1 or not isinstance(definitions[0], Precompiled):
            raise ValueError(
                f"{request.sound.name} needs more than a SynthDef, so /s_new cannot start it. "
                "Play it with note()."
            )
        return definitions[0].compiled[0]

    def _hush(self, time: float) -> None:
        self._hushes += 1
        if self._has_default_group:
            clear = osc.message("/g_freeAll", _DEFAULT_GROUP)
            self._sequencer.server.send(time, [osc.QUIET, clear])
