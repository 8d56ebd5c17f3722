"""Where a command plays, as its options say."""

from __future__ import annotations

import sys
from dataclasses import dataclass

import scbridge as sb
from scbridge.sc.errors import NoSoundDevice

_WAYS_FORWARD = """\
Without one:
  --host NAME                          plays on a server elsewhere, such as a Raspberry Pi
  scbridge render FILE.py -o OUT.wav   turns a script into a sound file"""
_DUMMY = "\n  --driver dummy                       runs silently in real time, and can record"


@dataclass(frozen=True)
class ServerTarget:
    host: str | None = None
    port: int | None = None
    driver: str | None = None
    engine: str | None = None
    device: str | None = None
    latency: float | None = None
    bpm: float = 60
    native: bool = True
    ssh: str | None = None
    inputs: int = 0
    input_device: str | None = None

    def open(self, seed: int | None = None) -> sb.Bridge:
        from scbridge.checks import number

        number(self.bpm, "--bpm", above=0)
        if self.host is None and self.ssh is not None:
            raise ValueError("--ssh is for a server elsewhere, so it needs --host.")
        if self.host is None:
            bridge = self._boot(seed)
        elif self.inputs or self.input_device:
            raise ValueError(
                "A server at --host has the inputs that it was started with, by its -i."
            )
        elif self.driver or self.engine or self.device:
            raise ValueError(
                "--driver, --engine and --device are for a server that scbridge starts, "
                "and --host is for one that is running already. Give one or the other."
            )
        else:
            port = () if self.port is None else (self.port,)
            bridge = sb.connect(
                self.host, *port, ssh=self.ssh, native=self.native, latency=self.latency, seed=seed
            )
        bridge.bpm = self.bpm
        return bridge

    def _boot(self, seed: int | None) -> sb.Bridge:
        try:
            return sb.boot(
                engine=self.engine,
                driver=self.driver,
                device=self.device,
                inputs=self.inputs,
                input_device=self.input_device,
                port=self.port,
                native=self.native,
                latency=self.latency,
                seed=seed,
            )
        except NoSoundDevice as error:
            error.args = (f"{error.cause}\n{_WAYS_FORWARD}" + _DUMMY * (sys.platform == "linux"),)
            raise
