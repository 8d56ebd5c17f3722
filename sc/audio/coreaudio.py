"""The sound devices of a Mac."""

import json
import subprocess

from scbridge.sc.audio.devices import AudioDevice, AudioDevices


def devices() -> AudioDevices:
    command = ["/usr/sbin/system_profiler", "SPAudioDataType", "-json"]
    return parse(subprocess.run(command, capture_output=True, check=False).stdout or b"{}")


def parse(report: bytes) -> AudioDevices:
    groups = json.loads(report).get("SPAudioDataType", [])
    items = [item for group in groups for item in group.get("_items", [])]

    def of_kind(kind: str) -> list[AudioDevice]:
        return [
            AudioDevice(item["_name"], is_default=f"coreaudio_default_audio_{kind}_device" in item)
            for item in items
            if item.get(f"coreaudio_device_{kind}")
        ]

    return AudioDevices(of_kind("output"), of_kind("input"))
