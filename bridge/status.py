"""What a bridge is doing."""

from dataclasses import dataclass

from scbridge.patterns.players.player import Player


@dataclass(frozen=True, kw_only=True)
class Status:
    """A snapshot from `bridge.status()`. Times are seconds; a render has zeros for the server."""

    beat: float
    bpm: float
    players: tuple[Player, ...]
    ndefs: tuple[str, ...] = ()  # the names of those that play
    voices: int
    buffers: int
    dropped_notes: int  # left out in a stall, while their sound loaded, or with the server away
    sample_rate: float
    native: bool = False  # whether oscillators and processors run inside the server
    why_not_native: str = ""
    server: str = "offline"
    online: bool = True
    output: str = "a file"  # where the sound goes
    output_latency: float = 0.0  # from the engine to the ear, if the engine is ours
    synths: int = 0  # of all clients
    cpu: float = 0.0  # percent
    peak_cpu: float = 0.0
    latency: float = 0.0  # how far ahead notes are sent
    headroom: float = 0.0  # the least of that which the scheduler had left, lately
    late_bundles: int = 0
    round_trip: float = 0.0
    loss: float = 0.0  # share of round trips
    clock_offset: float | None = 0.0  # the server's clock less ours; None while it is unknown

    def __repr__(self) -> str:
        offset = "unknown" if self.clock_offset is None else f"{self.clock_offset:+.3f} s"
        delay = f", {self.output_latency * 1000:.0f} ms" if self.output_latency else ""
        rows = {
            "time": f"beat {self.beat:.1f} at {self.bpm:g} bpm",
            "players": ", ".join(map(repr, self.players)) or "none",
            "ndefs": ", ".join(f"Ndef({name!r})" for name in self.ndefs) or "none",
            "voices": f"{self.voices}, with {self.buffers} buffers",
            "server": f"{self.server}{'' if self.online else ' (lost)'}, {self.sample_rate:g} Hz, "
            f"{self.synths} synths, CPU {self.cpu:.0f}% (peak {self.peak_cpu:.0f}%)",
            "output": f"{self.output}{delay}",
            "functions": "native: they run in the server"
            if self.native
            else f"streamed from Python. {self.why_not_native}",
            "scheduler": f"headroom {self.headroom * 1000:.0f} of {self.latency * 1000:.0f} ms, "
            f"{self.late_bundles} late, {self.dropped_notes} dropped",
            "link": f"round trip {self.round_trip * 1000:.1f} ms, loss {self.loss:.1%}, "
            f"clock {offset}",
        }
        return "\n".join(f"{name:<10}{text}" for name, text in rows.items())
