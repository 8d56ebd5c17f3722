"""State machines and rewriting systems."""

from collections.abc import Hashable, Mapping
from typing import Any

from scbridge.patterns.core.arguments import Count, Items, argument, count, number, plain
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.library.filters import FilterPattern
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.context import END, Context, ValueStream


def _listed(value: object, usage: str) -> list[Any]:
    if not isinstance(copied := plain(value), list) or not copied:
        raise TypeError(f"{usage}, not {value!r}")
    return copied


class Pfsm(Pattern):
    """A walk from state to state, by chance. The list is `entries, item, next states, item...`.

    Each state gives its item. One whose item is None ends the walk.
    """

    def __init__(self, list: Items, repeats: Count = 1) -> None:
        usage = "Pfsm needs [first states, item, next states, item, next states, ...]"
        entries, *rest = _listed(list, usage)
        if not rest or len(rest) % 2:
            raise ValueError(f"{usage}, with next states (or None) after the last item too")
        self.entries = self._states(entries)
        self.items = tuple(rest[::2])
        pairs = zip(self.items, rest[1::2], strict=True)
        self.exits = [[] if item is None else self._states(exits) for item, exits in pairs]
        self.repeats = count(repeats, "repeats")

    @staticmethod
    def _states(states: object) -> list[int]:
        listed = _listed(states, "Pfsm needs a list of the numbers of states")
        return [int(number(state, "the number of a state")) for state in listed]

    def embed(self, context: Context) -> ValueStream:
        for _ in context.times(self.repeats):
            context.run.spin()
            choices = self.entries
            while choices:
                state = min(max(choices[context.rng.below(len(choices))], 0), len(self.items) - 1)
                if choices := self.exits[state]:
                    yield from context.embed(self.items[state])

    def __repr__(self) -> str:
        return f"<Pfsm of {len(self.items)} states>"


class Pdfsm(Pattern):
    """A state machine that signals drive. The list is a pattern of signals, then a dict a state.

    Each dict maps a signal, or "default", to `[next state, item]`. A state past the last ends it.
    """

    def __init__(self, list: Items, startState: int = 0, repeats: Count = 1) -> None:
        usage = "Pdfsm needs [signals, {signal: [next state, item], ...}, ...]"
        signals, *states = _listed(list, usage)
        self.signals = argument(signals, "the signals")
        if not states or not all(type(state) is dict for state in states):
            raise TypeError(usage)
        if any(len(_listed(move, usage)) != 2 for state in states for move in state.values()):
            raise ValueError(usage)
        # As lists, or whatever looks through a pattern would take each dict for an event.
        self.triggers = [[*state] for state in states]
        self.moves = [[*state.values()] for state in states]
        self.startState = int(number(startState, "startState", 0))
        if self.startState >= len(states):
            raise ValueError(f"startState is {startState}, but there are {len(states)} states")
        self.repeats = count(repeats, "repeats")

    def embed(self, context: Context) -> ValueStream:
        for _ in context.times(self.repeats):
            context.run.spin()
            state = self.startState
            for signal in context.open(self.signals):
                triggers = self.triggers[state]
                if signal not in triggers and "default" not in triggers:
                    raise PatternError(f"state {state} of a Pdfsm has no {signal!r} or 'default'")
                trigger = signal if signal in triggers else "default"
                state, item = self.moves[state][triggers.index(trigger)]
                if state is None or state >= len(self.moves):
                    break
                yield from context.embed(item)

    def __repr__(self) -> str:
        return f"<Pdfsm of {len(self.moves)} states>"


class Prewrite(FilterPattern):
    """A Lindenmayer system: each value is replaced by its list in `dict`, `levels` times over."""

    def __init__(self, pattern: object, dict: Mapping[Any, object], levels: int = 1) -> None:
        super().__init__(pattern)
        if not isinstance(dict, Mapping):
            raise TypeError(f"Prewrite needs rules such as {{0: [0, 1], 1: [0]}}, not {dict!r}")
        self.symbols = [plain(symbol) for symbol in dict]
        self.replacements = [argument(one, "a rule") for one in dict.values()]
        self.levels = int(number(levels, "levels", 0))

    def embed(self, context: Context) -> ValueStream:
        rules = dict(zip(self.symbols, self.replacements, strict=True))

        def parts(value: object) -> ValueStream:
            return iter(value if type(value) is list else [value])

        for value in context.open(self.pattern):
            unread = [parts(value)]  # for each level so far
            while unread:
                if (item := next(unread[-1], END)) is END:
                    unread.pop()
                elif len(unread) <= self.levels and isinstance(item, Hashable) and item in rules:
                    unread.append(parts(rules[item]))
                else:
                    yield from context.embed(item)
                context.run.spin()

    def __repr__(self) -> str:
        rules = dict(zip(self.symbols, self.replacements, strict=True))
        return f"Prewrite({self.pattern!r}, {rules!r}, {self.levels})"
