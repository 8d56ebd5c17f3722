"""PipeWire, through pw-dump and pw-link. It connects and moves streams, but never JACK clients."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scbridge.sc.audio.devices import AudioDevice, AudioDevices
from scbridge.sc.audio.sound_server import (
    DUMMY_OUTPUT,
    Playback,
    SoundServer,
    accepts_connections,
    output_of,
    runtime_folder,
)

_Json = dict[str, Any]
_CHANGE = re.compile(r"Interface:(Node|Port|Link|Metadata)")
_SINKS = ("Audio/Sink", "Audio/Duplex")
_SOURCES = ("Audio/Source", "Audio/Source/Virtual", "Audio/Duplex")


def socket_path() -> Path:
    folder = os.environ.get("PIPEWIRE_RUNTIME_DIR") or runtime_folder()
    return Path(folder, os.environ.get("PIPEWIRE_REMOTE") or "pipewire-0")


class PipeWire(SoundServer):
    name = "PipeWire"
    tool = "pw-dump"
    monitor = ("pw-dump", "--monitor", "--no-colors")
    alsa_plugins = ("pipewire", "pulse")

    def __init__(self) -> None:
        # For each direction of a JACK client's ports, its process, and the device that we last
        # gave it with that one's ports.
        self._linked: dict[str, tuple[int, int, list[int]]] = {}

    def is_running(self) -> bool:
        return accepts_connections(socket_path())

    def is_change(self, line: str) -> bool:
        return bool(_CHANGE.search(line))

    def devices(self) -> AudioDevices:
        graph = _PipeWireGraph()
        return AudioDevices(
            [graph.device(node) for node in graph.nodes(_SINKS)],
            [graph.device(node, "source") for node in graph.nodes(_SOURCES)],
        )

    def playback(self, pid: int) -> Playback | None:
        graph = _PipeWireGraph()
        if (node := graph.node_of(pid)) is None:
            return None
        linked = {link["info"]["input-node-id"] for link in graph.links_of(node, "output")}
        sinks = (graph.device(sink) for sink in graph.nodes(_SINKS) if sink["id"] in linked)
        return Playback(next(sinks, None), _is_muted(node))

    def connect(
        self, pid: int, wanted: AudioDevice | None, source: AudioDevice | None = None
    ) -> None:
        graph = _PipeWireGraph()
        if (node := graph.node_of(pid)) and _props(node).get("client.api") == "jack":
            self._link(graph, node, pid, "output", wanted)
            self._link(graph, node, pid, "input", source)

    def _link(
        self, graph: "_PipeWireGraph", node: _Json, pid: int, ours: str, wanted: AudioDevice | None
    ) -> None:
        """Only when the right device is another than before, so that a user's own patches stay."""
        theirs, kind, classes = (
            ("input", "sink", _SINKS) if ours == "output" else ("output", "source", _SOURCES)
        )
        if not (devices := graph.nodes(classes)) or not (own := graph.ports(node, ours)):
            return
        names = [wanted.id if wanted else None, graph.default(kind), _name(devices[0])]
        device = next(one for name in names for one in devices if _name(one) == name)
        owner, last, known = self._linked.get(ours, (None, None, None))
        before, ports = last if owner == pid else None, graph.ports(device, theirs)
        # A new device gets its ports a moment later, one by one, and may then get others.
        if not ports or (before, known) == (_serial(device), [*map(_serial, ports)]):
            return
        stale = {old["id"] for old in devices if _serial(old) == before} - {device["id"]}
        links = [link["info"] | {"id": link["id"]} for link in graph.links_of(node, ours)]
        made = {(link[f"{ours}-port-id"], link[f"{theirs}-port-id"]) for link in links}
        if before is not None or not links:
            # A headset may have one channel only.
            for port, other in zip(own, ports * 2 if len(ports) == 1 else ports, strict=False):
                if (pair := (port["id"], other["id"])) not in made:
                    output_of("pw-link", *map(str, pair if ours == "output" else reversed(pair)))
        for link in links:
            if link[f"{theirs}-node-id"] in stale:
                output_of("pw-link", "--disconnect", str(link["id"]))
        self._linked[ours] = pid, _serial(device), [*map(_serial, ports)]


class _PipeWireGraph:
    """All of PipeWire's objects, at one moment."""

    def __init__(self) -> None:
        # An object that goes away during the dump is reported in a further list.
        text = output_of("pw-dump", "--no-colors").lstrip()
        try:
            self._objects: list[_Json] = json.JSONDecoder(strict=False).raw_decode(text)[0]
        except ValueError:
            self._objects = []

    def _all(self, kind: str) -> Iterator[_Json]:
        whole = (one for one in self._objects if one.get("info") or one.get("metadata"))
        return (one for one in whole if one.get("type") == f"PipeWire:Interface:{kind}")

    def nodes(self, classes: tuple[str, ...]) -> list[_Json]:
        fitting = (node for node in self._all("Node") if _props(node).get("media.class") in classes)
        return [node for node in fitting if _name(node) != DUMMY_OUTPUT]

    def node_of(self, pid: int) -> _Json | None:
        """The one that plays the sound of a process."""

        def is_its(one: _Json) -> bool:
            return str(_props(one).get("application.process.id")) == str(pid)

        clients = [client["id"] for client in self._all("Client") if is_its(client)]
        its = (n for n in self._all("Node") if is_its(n) or _props(n).get("client.id") in clients)
        return next((node for node in its if self.ports(node, "output")), None)

    def ports(self, node: _Json, direction: str) -> list[_Json]:
        ports = [
            port
            for port in self._all("Port")
            if _props(port).get("node.id") == node["id"] and port["info"]["direction"] == direction
        ]
        return sorted(ports, key=lambda port: _props(port).get("port.id", 0))

    def links_of(self, node: _Json, direction: str) -> list[_Json]:
        return [
            link for link in self._all("Link") if link["info"][f"{direction}-node-id"] == node["id"]
        ]

    def _setting(self, key: str) -> Any:
        entries = (entry for one in self._all("Metadata") for entry in one.get("metadata") or ())
        return next((entry["value"] for entry in entries if entry["key"] == key), None)

    def default(self, kind: str) -> str | None:
        value = self._setting(f"default.audio.{kind}")
        return value.get("name") if isinstance(value, dict) else None

    def device(self, node: _Json, kind: str = "sink") -> AudioDevice:
        name, description = _name(node), str(_props(node).get("node.description", ""))
        is_default = name == self.default(kind)
        return AudioDevice(name, description, is_default, _is_muted(node), self._latency(node))

    def _latency(self, node: _Json) -> float:
        rate = self._setting("clock.force-rate") or self._setting("clock.rate") or 48000
        quantum = self._setting("clock.force-quantum") or self._setting("clock.quantum") or 1024
        for port in self.ports(node, "input"):
            for one in _params(port, "Latency"):
                if one.get("direction") == "Input":
                    frames = one.get("minQuantum", 0) * quantum + one.get("minRate", 0)
                    return float(frames / rate + one.get("minNs", 0) / 1e9)
        return 0.0


def _props(one: _Json) -> _Json:
    return (one.get("info") or {}).get("props") or {}


def _params(one: _Json, name: str) -> list[_Json]:
    return (one["info"].get("params") or {}).get(name) or []


def _name(node: _Json) -> str:
    return str(_props(node).get("node.name", ""))


def _serial(node: _Json) -> int:
    """Unlike its ID, this is never used again."""
    return int(_props(node).get("object.serial") or node["id"])


def _is_muted(node: _Json) -> bool:
    settings = _params(node, "Props")
    return any(one.get("mute") or not any(one.get("channelVolumes") or [1]) for one in settings)
