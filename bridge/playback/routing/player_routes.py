"""A player has a strip of its own only once it needs one. Its sounding notes then move into it."""

import weakref
from collections.abc import Hashable

from scbridge.loading.plan import NotReady
from scbridge.mixer.channel import Channel, Route
from scbridge.mixer.strips import Mixer
from scbridge.patterns.players.tracks import PlayerTrack
from scbridge.playback.notes.postponed import PostponedNotes
from scbridge.sc import osc
from scbridge.voices.polyphony import Voices
from scbridge.voices.voice import Voice

RETRY_SECONDS = 0.03


class PlayerRoutes:
    def __init__(self, mixer: Mixer, voices: Voices, postponed: PostponedNotes) -> None:
        self._mixer, self._voices, self._postponed = mixer, voices, postponed
        self.routes: dict[Hashable, Route] = {}
        self.channels: weakref.WeakKeyDictionary[Hashable, Channel] = weakref.WeakKeyDictionary()

    def channel_of(self, track: PlayerTrack) -> Channel:
        if track not in self.channels:
            self.channels[track] = Channel(mix=track.routing, is_player=True)
        return self.channels[track]

    def separate_if_needed(self, track: PlayerTrack, time: float) -> None:
        if self._mixer.sends.are_needed(track.routing):
            self.separate(track, time)

    def separate(self, track: PlayerTrack, time: float) -> None:
        channel, around = self.channel_of(track), self.routes.get(track, ())
        if channel in around:
            return
        self.routes[track], voices = (*around, channel), self._voices
        voices.launch()
        for voice in (*voices.sounding, *voices.waiting, *self._postponed.voices()):
            if voice.owner is track and channel not in voice.route:
                voice.route = (*around, channel, *voice.route[len(around) :])
        self._gather(track, time)

    def _gather(self, track: PlayerTrack, time: float) -> None:
        if not (self._voices.online and track in self.routes):
            return
        try:
            self._move_strips(track, time)
            channel = self.channels[track]
            strays = [one for one in self._voices.sounding if one.owner is track]
            strays = [one for one in strays if one.route[-1:] == (channel,)]
            for voice in strays:
                self._move_voice(voice, max(time, voice.time), joining=voice.time < time)
            # A stream carries the notes of many players, so these have to start anew in another.
            streamed = {one for one in strays if one.streamed}
            self._voices.swap(lambda one: one.sound if one in streamed else None, time)
        except NotReady:
            self._mixer.actions.add(time + RETRY_SECONDS, self._gather, track)

    def _move_strips(self, track: PlayerTrack, time: float) -> None:
        """Those of its outermost Pfx."""
        mixer, channel = self._mixer, self.channels[track]
        for outer in list(mixer.strips()):
            if outer.channel is not channel and outer.channel.owner is not track:
                for strip in [one for one in outer.inner.values() if one.channel.owner is track]:
                    mixer.move(strip, outer, self.routes[track], time, self._voices.if_missing)

    def _move_voice(self, voice: Voice, time: float, joining: bool) -> None:
        old, mixer = voice.strip, self._mixer
        if voice.streamed or old is None or voice.plan is None:
            return
        new = mixer.strip_for(voice.route, voice.plan, time, self._voices.if_missing, joining)
        if new is not old:
            # Of the notes of one group, the newest runs first.
            command = "/g_tail" if new.channel.add_action == osc.TAIL else "/g_head"
            moves = [osc.message(command, new.voices, node) for node in voice.nodes]
            mixer.synths.assets.server.send(time, [osc.QUIET, *moves], vital=True)
            voice.first_strip, voice.strip = voice.first_strip or old, new
            old.users, new.users = old.users - 1, new.users + 1
            old.used_until = max(old.used_until, time)
