"""Draw the pictures of the manual, from real renders: `make pictures`."""

from pathlib import Path

from matplotlib.figure import Figure

import scbridge as sb
from scbridge.cli.commands.demo_melody import MELODY
from scbridge.patterns import Pbind, Pseq

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "pictures"
NOTES = {
    "saw_approx": {"rel": 2, "cutoff": 6000, "detune": 0.001},
    "sine_sum": {"rel": 2},
    "rpm_stream": {"beta": 3},
    "phase_delay": {"asym": 2, "wobble": 2e-5},
}


def draw_note(name, keys, path):
    audio = sb.render(Pbind(instrument=name, freq=Pseq([110]), amp=1, **keys), seconds=0.6)
    signal, rate = audio.samples[4800:, 0], audio.sample_rate
    figure = Figure(figsize=(10, 3), layout="constrained")
    wave, spectrum = figure.subplots(1, 2)
    wave.plot([1000 * frame / rate for frame in range(1310)], signal[:1310])
    settings = ", ".join(f"{key}={value}" for key, value in keys.items())
    wave.set(title=f"{name} at 110 Hz, {settings}", xlabel="ms")
    spectrum.magnitude_spectrum(signal, Fs=rate, scale="dB", linewidth=0.6)
    spectrum.set(xlim=(0, 3000), ylim=(-90, 0), xlabel="Hz", ylabel="dB")
    figure.savefig(path, dpi=100)


def draw_all(folder):
    folder.mkdir(exist_ok=True)
    sb.render(MELODY, seconds=12, seed=7).plot(folder / "melody.png")
    for name in ("taylor", "rpm", "fold"):
        sb.instrument(name).plot(folder / f"{name}.png")
    for name, keys in NOTES.items():
        draw_note(name, keys, folder / f"{name}.png")


if __name__ == "__main__":
    draw_all(FOLDER)
