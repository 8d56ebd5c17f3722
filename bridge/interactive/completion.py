"""What Tab offers inside our calls. It only reads text and looks names up: it evaluates nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from types import FunctionType
from typing import NamedTuple, cast

from scbridge.interactive.open_calls import Argument, Call, TypingPlace, arguments_after, place_at
from scbridge.loading.lookup import by_name
from scbridge.ndef import Ndef
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.handles import unwrap
from scbridge.patterns.events.groups import GROUP_KEYS
from scbridge.patterns.events.keys import EVENT_KEYS
from scbridge.patterns.events.types import NOTE_TYPES, OTHER_TYPES
from scbridge.patterns.key_sources import key_sources
from scbridge.patterns.pattern import Pattern, members_of
from scbridge.patterns.pitch.scales import Scale, Tuning
from scbridge.patterns.players.definitions import named_definitions
from scbridge.playback.listing import effects, instruments
from scbridge.playback.sequencer import Sequencer
from scbridge.sounds.base import Instrument, Sound

_MINI_WORD = re.compile(r"[^\s\[\]<>{}(),|*/!@?:~]*\Z")


class _Form(NamedTuple):
    """A call that takes keys. Its `leading` arguments come before them."""

    leading: tuple[str, ...]
    takes_event_keys: bool = True
    takes_pairs: bool = True
    own_keys: tuple[str, ...] = ()


_FORMS = {
    "Pbind": _Form(()),
    "Pbindf": _Form(("pattern",)),
    "Pbindef": _Form(("Pdef",)),
    "Pmono": _Form(("instrument",)),
    "PmonoArtic": _Form(("instrument",)),
    "note": _Form(("instrument",), takes_pairs=False),
    "Ndef": _Form(("Ndef", "instrument"), False, False, ("fadeTime",)),
    "Fx": _Form(("effect",), False, False),
    "Pfx": _Form(("pattern", "effect"), False),
    "Pfxb": _Form(("pattern", "effect"), False),
}
_SET_FORMS = {
    "Pdef": _Form(()),
    "Pbindef": _Form(()),
    "Ndef": _Form((), False, False, ("fadeTime",)),
}
# Other calls whose first argument is a name.
_FIRST_ARGUMENTS = {"Pdef": "Pdef", "Pdefn": "Pdefn", "Tdef": "Tdef", "Pkey": "key"}
_FIRST_OF_METHODS = {"sb.instrument": "sound", "Scale.at": "scale", "Tuning.at": "tuning"}


class Completions(NamedTuple):
    typed: str  # the text before the cursor that each of them replaces
    words: list[str]
    in_string: bool = False


def complete(before: str, after: str, variables: Mapping[str, object]) -> Completions:
    """For the cursor between two texts. It has no words where it has nothing to say."""
    with suppress(Exception):  # a slip of ours must not cost the line that is being typed
        if place := place_at(before):
            typed, words = _Completer(place, after, variables).offer()
            fitting = sorted({word for word in words if word.startswith(typed)})
            return Completions(typed, fitting, place.in_string)
    return Completions("", [])


def _form_of(call: Call) -> _Form | None:
    if call.name == "set":
        return _SET_FORMS.get(call.receiver.name) if call.receiver else None
    return _FORMS.get(call.name) if call.path != "note" else None


def _roles(form: _Form, arguments: list[Argument]) -> Iterator[tuple[str, Argument]]:
    """What each argument is: the value of which key, or else "key" for the name of one."""
    key = None
    for index, argument in enumerate(arguments):
        if argument.keyword:
            yield argument.keyword, argument
        elif index < len(form.leading):
            yield form.leading[index], argument
        elif key is None:
            key = argument.literal or ""
            yield "key", argument
        else:
            yield key, argument
            key = None


class _Completer:
    def __init__(self, place: TypingPlace, after: str, variables: Mapping[str, object]) -> None:
        self._place, self._variables = place, variables
        self._later = [] if place.in_string else arguments_after(after)

    def offer(self) -> tuple[str, Iterable[str]]:
        calls, typed, in_string, receiver = self._place
        if receiver:
            return typed, _members(self._variables.get(receiver.path))
        if not calls:
            return typed, ()
        if not in_string:
            return typed, self._keywords(calls[-1])
        if calls[-1].name == "Pmini" and (word := _MINI_WORD.search(typed)):
            typed = word[0]
        return typed, self._strings(calls)

    def _keywords(self, call: Call) -> Iterable[str]:
        form, argument = _form_of(call), call.arguments[-1]
        if not form or argument.tokens or argument.keyword:
            return ()
        roles = [role for role, _ in _roles(form, call.arguments)]
        is_after_keyword = any(one.keyword for one in call.arguments)
        # An Ndef that has a sound may be given controls alone.
        if not (is_after_keyword or roles[-1] == "key" or roles == ["Ndef", "instrument"]):
            return ()
        given = {*roles[:-1], *(one.keyword for one in self._later)}
        keys = [f"{key}=" for key in self._keys(call, form) - given if key.isidentifier()]
        if roles[-1] == "instrument" and not is_after_keyword:
            variables = [name for name, one in [*self._variables.items()] if _is_source(one)]
            return [*keys, *variables]
        return keys

    def _strings(self, calls: list[Call]) -> Iterable[str]:
        inner = calls[-1]
        first = _FIRST_ARGUMENTS.get(inner.name) or _FIRST_OF_METHODS.get(inner.path)
        if first and len(inner.arguments) == 1:
            return _names_for(first)
        for call in reversed(calls):
            if form := _form_of(call):
                role = [*_roles(form, call.arguments)][-1][0]
                if role == "key":
                    return self._keys(call, form) if form.takes_pairs else ()
                if call is not inner and not all(map(_passes_on, calls[calls.index(call) + 1 :])):
                    return ()
                choices = (one.choices.get(role, ()) for one in self._sounds(call, form))
                return _names_for(role) or [word for words in choices for word in words]
        return instruments() if inner.name == "Pmini" else ()

    def _keys(self, call: Call, form: _Form) -> set[str]:
        controls = {
            key for one in self._sounds(call, form) for key in (*one.controls, *one.options)
        }
        events = EVENT_KEYS | GROUP_KEYS | {"pan", "out"} if form.takes_event_keys else ()
        return {key for key in (*controls, *events, *form.own_keys) if not key.startswith("_")}

    def _sounds(self, call: Call, form: _Form) -> list[Sound]:
        """Those that the call names, or else those of the Pdef or Ndef that it changes."""
        roles = dict(_roles(form, call.arguments + self._later))
        argument = roles.get("effect") or roles.get("instrument")
        wanted: list[object] = []
        if argument and argument.tokens:
            words = (word for text in argument.strings for word in re.findall(r"[\w#-]+", text))
            wanted = [*argument.strings, *words, *map(self._variables.get, argument.names)]
        elif "effect" not in form.leading:
            owner = call.receiver if call.name == "set" and call.receiver else call
            wanted = _played_by(owner) or ["default"] * form.takes_event_keys
        return [sound for one in wanted if (sound := _sound_of(one))]


def _passes_on(call: Call) -> bool:
    """Whether a string in it may be a value of the key around it, unlike one in Path()."""
    return not call.name or (call.name.startswith("P") and call.name != "Path")


def _members(made_by: object) -> list[str]:
    """Those of what a class of ours makes, as after `Pdef("a").`."""
    kind = cast(type, made_by)
    if not (issubclass(type(kind), type) and kind.__module__.startswith("scbridge.")):
        return []
    names = members_of(kind) if issubclass(kind, Pattern) else dir(kind)
    return [name for name in names if not name.startswith("_")]


def _is_source(value: object) -> bool:
    return issubclass(type(value), Instrument) or type(value) is FunctionType


def _played_by(call: Call) -> list[object]:
    name = call.arguments[0].literal
    if call.name == "Ndef":
        ndef = environment.names(Ndef).get(name)
        return [unwrap(ndef).source] if ndef else []
    named = named_definitions("Pdef") if call.name in ("Pdef", "Pbindef") else []
    found: list[object] = []
    for definition in (one for one in named if one.name == name):
        sources = key_sources(definition.current.pattern).sources
        found += [instrument for source in sources for instrument in source.instruments()]
        found += [definition.envir["instrument"]] if "instrument" in definition.envir else []
    return found


def _sound_of(wanted: object) -> Sound | None:
    """By `type`, as `isinstance` would ask a user's object for its `__class__`."""
    if type(wanted) is str:
        name = re.sub(r":-?\d+\Z", "", wanted)
        added = [one.lookup.added.get(name) for one in environment.opened(Sequencer)[-1:]]
        with suppress(ValueError):
            wanted = added[0] if added and added[0] else by_name(name)
    return unwrap(wanted) if issubclass(type(wanted), Instrument) else None  # type: ignore[arg-type]


def _names_for(role: str) -> list[str]:
    match role:
        case "instrument":
            return instruments()
        case "effect":
            return effects()
        case "sound":
            return [*instruments(), *effects()]
        case "scale":
            return Scale.names()
        case "tuning":
            return Tuning.names()
        case "type":
            return [*NOTE_TYPES, *OTHER_TYPES]
        case "key":
            return [*EVENT_KEYS]
        case "Ndef":
            ndefs = [*environment.names(Ndef).items()]
            return [name for name, one in ndefs if unwrap(one).source is not None]
        case "Pdef" | "Pdefn" | "Tdef":
            defined = (one for one in named_definitions(role) if one.current.pattern is not None)
            return [str(one.name) for one in defined]
    return []
