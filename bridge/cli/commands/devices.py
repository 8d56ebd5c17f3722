"""`scbridge devices`."""

from scbridge.sc.audio.devices import default_first
from scbridge.sc.engines.listing import audio_devices


def run() -> None:
    outputs, inputs = audio_devices()
    for title, devices in (("Outputs", outputs), ("Inputs", inputs)):
        print(f"{title}:" if devices else f"{title}: none")
        for device in default_first(devices):
            notes = ["default"] * device.is_default + ["muted"] * device.muted
            print(f"  {device.name}" + (f"  [{', '.join(notes)}]" if notes else ""))
    if outputs:
        print("--device, or device= in Python, takes any part of an output's name.")
    else:
        print("`scbridge doctor` looks for the cause.")
