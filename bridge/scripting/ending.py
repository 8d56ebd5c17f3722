"""What becomes of the music when its script ends. The rule is the same live and in a render."""

import time

from scbridge.ndef import Ndef
from scbridge.patterns.endless import is_endless
from scbridge.patterns.players.player import player_of
from scbridge.playback.live.session import Session
from scbridge.playback.sequencer import Sequencer

POLL_SECONDS = 0.02
NOTHING_PLAYED = "{} played nothing. A pattern sounds once .play() is called on it."


def conclude(sequencer: Sequencer, *, waited: bool) -> list[str]:
    """A script that has waited ends its endless sounds. Returns the names of any that go on."""
    endless = []
    with sequencer.editing():
        for name in [name for name, one in sequencer.ndefs.items() if not one.stop_unless_followed]:
            endless.append(f"Ndef({name!r})")
            if waited:
                Ndef(name).stop()
        for player in map(player_of, list(sequencer.tracks.present)):
            if not player.playing:
                player.stop()  # nobody is left to resume it
            elif is_endless(player.pattern, pfuncs_go_on=waited):
                endless.append(repr(player.name))
                if waited:
                    player.stop()
    return [] if waited else endless


def play_out(session: Session) -> None:
    """Return when every player has ended and the last tail has died away."""
    sequencer, scheduler = session.sequencer, session.scheduler
    last_sent = scheduler.horizon
    while not sequencer.closed:
        with scheduler.lock:
            output = sequencer.mixer.output
            if sequencer.is_busy:
                last_sent = scheduler.horizon + POLL_SECONDS
            elif scheduler.now() > max(last_sent, output.silent_by() if output else 0.0):
                return
        time.sleep(POLL_SECONDS)
