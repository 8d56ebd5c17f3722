"""Numbers in, arrays out: waves, envelopes, noise, folders and band-limiting.

Nothing here needs a server. A function is compiled when it is first called, and then cached.
"""

from scbridge.kernels.folds import lockhart_fold, sine_fold, triangle_fold
from scbridge.kernels.maths.lambert import lambert_w, lambert_w_approx
from scbridge.kernels.modulation.envelopes import partial_envelopes, perc_envelope
from scbridge.kernels.modulation.noise import detune_streams, lf_noise
from scbridge.kernels.oscillators.phase_delay import (
    phase_delay_simple,
    phase_delay_tone,
    phase_delay_wave,
)
from scbridge.kernels.oscillators.rpm import rpm_wave
from scbridge.kernels.oscillators.rpm_lanes import rpm_voices
from scbridge.kernels.oscillators.saw import fourier_saw
from scbridge.kernels.oscillators.taylor import taylor_spectrum, taylor_terms, taylor_wave
from scbridge.kernels.spectral.bandlimit import bandlimited, spectrum_of
from scbridge.kernels.spectral.pitch import lock_pitch

__all__ = [
    "bandlimited",
    "detune_streams",
    "fourier_saw",
    "lambert_w",
    "lambert_w_approx",
    "lf_noise",
    "lock_pitch",
    "lockhart_fold",
    "partial_envelopes",
    "perc_envelope",
    "phase_delay_simple",
    "phase_delay_tone",
    "phase_delay_wave",
    "rpm_voices",
    "rpm_wave",
    "sine_fold",
    "spectrum_of",
    "taylor_spectrum",
    "taylor_terms",
    "taylor_wave",
    "triangle_fold",
]
