"""The parts of an FFT chain that are more than one plain unit."""

from __future__ import annotations

from os import PathLike
from typing import Any

from scbridge.ugens.chains import bins_of
from scbridge.ugens.declaring import UGen, buffer_number, constructor, listed, make
from scbridge.ugens.library import stock
from scbridge.ugens.signals import Channels, Input, Signal
from scbridge.ugens.units import BufferUse, Rate

_ONSET_MEASURES = ["power", "magsum", "complex", "rcomplex", "phase", "wphase", "mkl"]


def _inverse(rate: Rate, buffer: Input, wintype: Input, winsize: Input) -> Signal:
    return make("IFFT", rate, {"buffer": buffer, "wintype": wintype, "winsize": winsize})


class _IFFT:
    """From a chain back to a signal."""

    def __call__(self, buffer: Input, wintype: Input = 0, winsize: Input = 0) -> Signal:
        return _inverse("ar", buffer, wintype, winsize)

    new = ar = __call__

    def kr(self, buffer: Input, wintype: Input = 0, winsize: Input = 0) -> Signal:
        return _inverse("kr", buffer, wintype, winsize)


IFFT = _IFFT()


@constructor
def UnpackFFT(chain: Input, bufsize: int, frombin: int = 0, tobin: int | None = None) -> Signal:
    """The magnitude and the phase of each bin in turn, at demand rate."""
    bins = bins_of(bufsize, frombin, tobin)
    measures = [stock.Unpack1FFT(chain, bufsize, bins, which) for which in (0, 1)]
    return Channels(measures).flop().flat()


@constructor
def PackFFT(
    chain: Input,
    bufsize: int,
    magsphases: Input,
    frombin: int = 0,
    tobin: int | None = None,
    zeroothers: Input = 0,
) -> Signal:
    values, last = listed(magsphases), int(bufsize) // 2 if tobin is None else tobin
    bins = {"chain": chain, "bufsize": bufsize, "frombin": frombin, "tobin": last}
    rest = {"zeroothers": zeroothers, "size": len(values), "magsphases": values}
    return make("PackFFT", "kr", bins | rest, spread="magsphases")


class Onsets(UGen):
    """A trigger at the start of each note in a chain."""

    @staticmethod
    def kr(
        chain: Input,
        threshold: Input = 0.5,
        odftype: Input | str = "rcomplex",
        relaxtime: Input = 1,
        floor: Input = 0.1,
        mingap: Input = 10,
        medianspan: Input = 11,
        whtype: Input = 1,
        rawodf: Input = 0,
    ) -> Signal:
        if isinstance(odftype, str):
            if odftype not in _ONSET_MEASURES:
                raise ValueError(
                    f"odftype is one of {', '.join(_ONSET_MEASURES)}, not {odftype!r}."
                )
            odftype = _ONSET_MEASURES.index(odftype)
        detection = {"chain": chain, "threshold": threshold, "odftype": odftype}
        whitening = {"relaxtime": relaxtime, "floor": floor}
        rest = {"mingap": mingap, "medianspan": medianspan, "whtype": whtype, "rawodf": rawodf}
        return make("Onsets", "kr", detection | whitening | rest)


def _partitions(response: Any, size: Any) -> Any:
    """What the server's PreparePartConv makes: the spectrum of each half window."""
    import numpy as np

    if response.ndim != 1 or not response.size:
        raise ValueError("PartConv takes one channel. For stereo, give it a list of two arrays.")
    fftsize = int(size)
    if fftsize < 128 or fftsize.bit_count() != 1:
        raise ValueError(f"PartConv's fftsize is a power of two from 128 up, not {size}.")
    half = fftsize // 2
    parts = np.pad(response, (0, -len(response) % half)).reshape(-1, half)
    spectra = np.fft.rfft(parts.astype(float), fftsize)
    spectra[:, 0] += 1j * spectra[:, -1].real  # the highest bin shares a place with the lowest
    return np.ascontiguousarray(spectra[:, :-1]).view(float).ravel()


def _prepared(irbufnum: object, fftsize: Input) -> object:
    if isinstance(irbufnum, list | tuple):
        return [_prepared(one, fftsize) for one in irbufnum]
    if isinstance(irbufnum, str | PathLike):
        raise TypeError("PartConv takes an array: read the file with soundfile.read(path)[0].")
    return _partitions(irbufnum, fftsize) if getattr(irbufnum, "ndim", 0) else irbufnum


class PartConv(UGen):
    """Convolution with an array, or with a buffer that PreparePartConv has filled."""

    @staticmethod
    def ar(in_: Input, fftsize: Input, irbufnum: object, mul: Input = 1, add: Input = 0) -> Signal:
        inputs = {"in_": in_, "fftsize": fftsize, "irbufnum": _prepared(irbufnum, fftsize)}
        return make("PartConv", "ar", inputs, buffers={"irbufnum": "frames"}).madd(mul, add)


class HilbertFIR(UGen):
    """The input, and the input a quarter of a cycle later at every frequency."""

    @staticmethod
    def ar(in_: Input, buffer: object) -> Signal:
        frames = buffer_number(buffer, BufferUse("HilbertFIR", writes=True, channels=1))
        shifted = stock.PV_PhaseShift90(stock.FFT(frames, in_))
        delay = stock.BufDur.kr(frames)
        return Channels([stock.DelayN.ar(in_, delay, delay), IFFT(shifted)])
