"""Choosing which sounds of sample instruments to load before a pattern plays.

A library can be far larger than what is played of it. So a sound that can be loaded between the
scheduling of its note and its time may be left until then, and the others go ahead. Loading the
rest in the background does harm: on a busy machine it takes the time that notes' own loads need.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from scbridge.loading.assets import Assets
from scbridge.loading.tables import Table, max_sample_bytes
from scbridge.notices import tell_once
from scbridge.sc.errors import LimitError
from scbridge.sounds.clips import Clip
from scbridge.sounds.sample import Sample

# Sounds that could wait are loaded first all the same, if they are as few as a drum kit's.
_KIT_SOUNDS, _KIT_SAMPLES = 128, 8 << 20
_GUESSED_SOUNDS, _GUESSED_SAMPLES = 512, 64 << 20
_REMOTE_SAMPLES = 16 << 20  # of sounds that the pattern only might pick: a minute over Wi-Fi


@dataclass
class Picks:
    """What a pattern shows of the sounds that it will play."""

    samples: Sequence[Sample] = ()
    indices: Sequence[float] = ()
    any_index: bool = False
    guessed: Sequence[Sample] = ()  # those that a function might name


@dataclass
class _Room:
    """Takes tables for as long as they fit."""

    count: int
    size: int

    def take(self, tables: Iterable[Table]) -> list[Table]:
        taken = []
        for table in tables:
            if self.count > 0 and table.size <= self.size:
                self.count, self.size = self.count - 1, self.size - table.size
                taken.append(table)
        return taken


def table_of(sample: Sample, index: int, assets: Assets, clip: Clip | None = None) -> Table:
    clip, rate = clip or sample.clips[index], assets.server.specs.sample_rate
    owner, evictable = sample.keeper(index, clip)
    table = Table.of((clip.key, ()), partial(clip.for_server, rate), owner, evictable)
    table.size = clip.size_on(rate)
    return table


def preload_samples(picks: Picks, assets: Assets) -> None:
    """Returns once the pattern can start."""
    players = {player for one in (*picks.samples, *picks.guessed) for player in one.players()}
    for player in players:
        assets.definition(player, wait=False)
    choice = _Choice(picks, assets)
    assets.load_all(choice.kept)
    try:
        assets.load_all(choice.first)
    except LimitError as error:
        tell_once(f"Not all sounds could be loaded ahead. {error}")
    for player in players:
        assets.definition(player, wait=True)
    if choice.unplaced:
        tell_once(
            f"The pattern can pick {choice.unplaced:,} more sounds than are loaded ahead on this "
            "server. Each is loaded when it is played, and its note is left out if that takes too "
            "long. Pick from fewer, or give the bridge a larger latency."
        )


class _Choice:
    def __init__(self, picks: Picks, assets: Assets) -> None:
        self._assets = assets
        self._seen: set[object] = set()
        server, samples = assets.server, picks.samples
        self.kept = self._tables({one: range(one.always_loaded) for one in samples})
        listed = self._tables({one: one.positions(picks.indices) for one in samples})
        others = self._tables({one: range(len(one.clips)) for one in samples if picks.any_index})
        prompt = server.prompt_samples
        quick = [table for table in listed + others if table.size <= prompt]

        # A quarter is left to the sounds that other patterns are playing.
        room = _Room(3 * server.specs.max_tables // 4, max_sample_bytes(server) // 4)
        self.first = room.take(table for table in listed if table.size > prompt)
        if prompt:
            self.first += room.take(_longest_first(others, prompt))
        else:
            self.first += room.take(_Room(room.count, _REMOTE_SAMPLES).take(others))
        self.unplaced = len(listed) + len(others) - len(quick) - len(self.first)
        if prompt:
            guessed = _longest_first(self._tables(_largest_files(picks.guessed)), prompt)
            self.first += room.take(_Room(_GUESSED_SOUNDS, _GUESSED_SAMPLES).take(guessed))
        kit = _Room(_KIT_SOUNDS, _KIT_SAMPLES).take(quick)
        if len(kit) == len(quick) or not picks.any_index:  # else few of them would be played soon
            self.first += room.take(kit)

    def _tables(self, choices: Mapping[Sample, Iterable[int]]) -> list[Table]:
        """Those not met before. Every instrument's first sound comes before any one's second."""
        turns = [
            (turn, sample, position)
            for sample, positions in choices.items()
            for turn, position in enumerate(positions)
        ]
        tables = []
        for _, sample, position in sorted(turns, key=lambda turn: turn[0]):
            if (key := sample.clips[position].key) not in self._seen:
                self._seen.add(key)
                tables.append(table_of(sample, position, self._assets))
        return tables


def _longest_first(tables: Iterable[Table], above: int) -> list[Table]:
    return sorted((one for one in tables if one.size > above), key=lambda one: -one.size)


def _largest_files(samples: Sequence[Sample]) -> dict[Sample, list[int]]:
    """The likeliest to be long, found without opening every file of a library."""
    clips = [(clip.bytes, one, index) for one in samples for index, clip in enumerate(one.clips)]
    choices: dict[Sample, list[int]] = {}
    for _, sample, index in sorted(clips, key=lambda clip: -clip[0])[: 2 * _GUESSED_SOUNDS]:
        choices.setdefault(sample, []).append(index)
    return choices
