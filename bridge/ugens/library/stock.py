"""The plain unit generators. Written by scripts/ugens/generate.py: do not edit."""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

from math import inf

from scbridge.ugens.declaring import NONE, UGen, constructor, make, one_for_each, smoother
from scbridge.ugens.signals import Input, Signal, as_signal


class A2K(UGen):
    @staticmethod
    def kr(in_: Input = 0) -> Signal:
        return make("A2K", "kr", {"in_": in_}, pure=True)


class APF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("APF", "ar", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("APF", "kr", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class AllpassC(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassC", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassC", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class AllpassL(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassL", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassL", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class AllpassN(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassN", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("AllpassN", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class AmpComp(UGen):
    @staticmethod
    def ar(freq: Input = 261.6255653005986, root: Input = 261.6255653005986, exp: Input = 0.3333) -> Signal:
        return make("AmpComp", "ar", {"freq": freq, "root": root, "exp": exp}, needs={"freq": "ar"}, pure=True)
    @staticmethod
    def kr(freq: Input = 261.6255653005986, root: Input = 261.6255653005986, exp: Input = 0.3333) -> Signal:
        return make("AmpComp", "kr", {"freq": freq, "root": root, "exp": exp}, pure=True)
    @staticmethod
    def ir(freq: Input = 261.6255653005986, root: Input = 261.6255653005986, exp: Input = 0.3333) -> Signal:
        return make("AmpComp", "ir", {"freq": freq, "root": root, "exp": exp}, pure=True)


class AmpCompA(UGen):
    @staticmethod
    def ar(freq: Input = 1000, root: Input = 0, minAmp: Input = 0.32, rootAmp: Input = 1) -> Signal:
        return make("AmpCompA", "ar", {"freq": freq, "root": root, "minAmp": minAmp, "rootAmp": rootAmp}, needs={"freq": "ar"}, pure=True)
    @staticmethod
    def kr(freq: Input = 1000, root: Input = 0, minAmp: Input = 0.32, rootAmp: Input = 1) -> Signal:
        return make("AmpCompA", "kr", {"freq": freq, "root": root, "minAmp": minAmp, "rootAmp": rootAmp}, pure=True)
    @staticmethod
    def ir(freq: Input = 1000, root: Input = 0, minAmp: Input = 0.32, rootAmp: Input = 1) -> Signal:
        return make("AmpCompA", "ir", {"freq": freq, "root": root, "minAmp": minAmp, "rootAmp": rootAmp}, pure=True)


class Amplitude(UGen):
    @staticmethod
    def ar(in_: Input = 0, attackTime: Input = 0.01, releaseTime: Input = 0.01, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Amplitude", "ar", {"in_": in_, "attackTime": attackTime, "releaseTime": releaseTime}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, attackTime: Input = 0.01, releaseTime: Input = 0.01, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Amplitude", "kr", {"in_": in_, "attackTime": attackTime, "releaseTime": releaseTime}).madd(mul, add)


class BAllPass(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BAllPass", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BBandPass(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, bw: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BBandPass", "ar", {"in_": in_, "freq": freq, "bw": bw}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BBandStop(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, bw: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BBandStop", "ar", {"in_": in_, "freq": freq, "bw": bw}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BHiPass(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BHiPass", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BHiShelf(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rs: Input = 1, db: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BHiShelf", "ar", {"in_": in_, "freq": freq, "rs": rs, "db": db}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BLowPass(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BLowPass", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BLowShelf(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rs: Input = 1, db: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BLowShelf", "ar", {"in_": in_, "freq": freq, "rs": rs, "db": db}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BPF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BPF", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BPF", "kr", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class BPZ2(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BPZ2", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BPZ2", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class BPeakEQ(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 1200, rq: Input = 1, db: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BPeakEQ", "ar", {"in_": in_, "freq": freq, "rq": rq, "db": db}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class BRF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BRF", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BRF", "kr", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class BRZ2(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BRZ2", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BRZ2", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Balance2(UGen):
    @staticmethod
    def ar(left: Input, right: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("Balance2", "ar", {"left": left, "right": right, "pos": pos, "level": level}, outputs=2, needs={"left": "ar", "right": "ar"})
    @staticmethod
    def kr(left: Input, right: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("Balance2", "kr", {"left": left, "right": right, "pos": pos, "level": level}, outputs=2)


class Ball(UGen):
    @staticmethod
    def ar(in_: Input = 0, g: Input = 1, damp: Input = 0, friction: Input = 0.01) -> Signal:
        return make("Ball", "ar", {"in_": in_, "g": g, "damp": damp, "friction": friction})
    @staticmethod
    def kr(in_: Input = 0, g: Input = 1, damp: Input = 0, friction: Input = 0.01) -> Signal:
        return make("Ball", "kr", {"in_": in_, "g": g, "damp": damp, "friction": friction})


class BeatTrack(UGen):
    @staticmethod
    def kr(chain: Input, lock: Input = 0) -> Signal:
        return make("BeatTrack", "kr", {"chain": chain, "lock": lock}, outputs=4)


class BeatTrack2(UGen):
    @staticmethod
    def kr(busindex: Input, numfeatures: Input, windowsize: Input = 2, phaseaccuracy: Input = 0.02, lock: Input = 0, weightingscheme: Input = -2.1) -> Signal:
        return make("BeatTrack2", "kr", {"busindex": busindex, "numfeatures": numfeatures, "windowsize": windowsize, "phaseaccuracy": phaseaccuracy, "lock": lock, "weightingscheme": weightingscheme}, outputs=6)


class BiPanB2(UGen):
    @staticmethod
    def ar(inA: Input, inB: Input, azimuth: Input, gain: Input = 1) -> Signal:
        return make("BiPanB2", "ar", {"inA": inA, "inB": inB, "azimuth": azimuth, "gain": gain}, outputs=3, needs={"inA": "ar", "inB": "ar"})
    @staticmethod
    def kr(inA: Input, inB: Input, azimuth: Input, gain: Input = 1) -> Signal:
        return make("BiPanB2", "kr", {"inA": inA, "inB": inB, "azimuth": azimuth, "gain": gain}, outputs=3)


class Blip(UGen):
    @staticmethod
    def ar(freq: Input = 440, numharm: Input = 200, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Blip", "ar", {"freq": freq, "numharm": numharm}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, numharm: Input = 200, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Blip", "kr", {"freq": freq, "numharm": numharm}).madd(mul, add)


class BlockSize(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("BlockSize", "ir", {})


class BrownNoise(UGen):
    @staticmethod
    def ar(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("BrownNoise", "ar", {})).madd(mul, add)
    @staticmethod
    def kr(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("BrownNoise", "kr", {})).madd(mul, add)


class BufAllpassC(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufAllpassC", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufAllpassL(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufAllpassL", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufAllpassN(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufAllpassN", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufChannels(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufChannels", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufChannels", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufCombC(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufCombC", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufCombL(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufCombL", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufCombN(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufCombN", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime, "decaytime": decaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)


class BufDelayC(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayC", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)
    @staticmethod
    def kr(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayC", "kr", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1).madd(mul, add)


class BufDelayL(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayL", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)
    @staticmethod
    def kr(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayL", "kr", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1).madd(mul, add)


class BufDelayN(UGen):
    @staticmethod
    def ar(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayN", "ar", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1, to_audio=["in_"]).madd(mul, add)
    @staticmethod
    def kr(buf: object = 0, in_: Input = 0, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("BufDelayN", "kr", {"buf": buf, "in_": in_, "delaytime": delaytime}, buffers={"buf": "frames"}, writes=True, channels=1).madd(mul, add)


class BufDur(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufDur", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufDur", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufFrames(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufFrames", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufFrames", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufRateScale(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufRateScale", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufRateScale", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufRd(UGen):
    @staticmethod
    def ar(numChannels: Input, bufnum: object = 0, phase: Input = 0, loop: Input = 1, interpolation: Input = 2) -> Signal:
        return make("BufRd", "ar", {"bufnum": bufnum, "phase": phase, "loop": loop, "interpolation": interpolation}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1, needs={"phase": "ar"})
    @staticmethod
    def kr(numChannels: Input, bufnum: object = 0, phase: Input = 0, loop: Input = 1, interpolation: Input = 2) -> Signal:
        return make("BufRd", "kr", {"bufnum": bufnum, "phase": phase, "loop": loop, "interpolation": interpolation}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1)


class BufSampleRate(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufSampleRate", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufSampleRate", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufSamples(UGen):
    @staticmethod
    def kr(bufnum: object) -> Signal:
        return make("BufSamples", "kr", {"bufnum": bufnum}, buffers={"bufnum": "frames"})
    @staticmethod
    def ir(bufnum: object) -> Signal:
        return make("BufSamples", "ir", {"bufnum": bufnum}, buffers={"bufnum": "frames"})


class BufWr(UGen):
    @staticmethod
    def ar(inputArray: Input, bufnum: object = 0, phase: Input = 0, loop: Input = 1) -> Signal:
        return make("BufWr", "ar", {"bufnum": bufnum, "phase": phase, "loop": loop, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True, needs={"inputArray": "ar", "phase": "ar"})
    @staticmethod
    def kr(inputArray: Input, bufnum: object = 0, phase: Input = 0, loop: Input = 1) -> Signal:
        return make("BufWr", "kr", {"bufnum": bufnum, "phase": phase, "loop": loop, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True)


class COsc(UGen):
    @staticmethod
    def ar(bufnum: object, freq: Input = 440, beats: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("COsc", "ar", {"bufnum": bufnum, "freq": freq, "beats": beats}, buffers={"bufnum": "wavetable"}, channels=1, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, freq: Input = 440, beats: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("COsc", "kr", {"bufnum": bufnum, "freq": freq, "beats": beats}, buffers={"bufnum": "wavetable"}, channels=1, pure=True).madd(mul, add)


class CheckBadValues(UGen):
    @staticmethod
    def ar(in_: Input = 0, id: Input = 0, post: Input = 2) -> Signal:
        return make("CheckBadValues", "ar", {"in_": in_, "id": id, "post": post}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, id: Input = 0, post: Input = 2) -> Signal:
        return make("CheckBadValues", "kr", {"in_": in_, "id": id, "post": post})


@constructor
def ClearBuf(buf: object) -> Signal:
    return make("ClearBuf", "ir", {"buf": buf}, buffers={"buf": "frames"}, writes=True)


class Clip(UGen):
    @staticmethod
    def ar(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Clip", "ar", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def kr(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Clip", "kr", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def ir(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Clip", "ir", {"in_": in_, "lo": lo, "hi": hi})


class ClipNoise(UGen):
    @staticmethod
    def ar(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("ClipNoise", "ar", {})).madd(mul, add)
    @staticmethod
    def kr(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("ClipNoise", "kr", {})).madd(mul, add)


class CoinGate(UGen):
    @staticmethod
    def ar(prob: Input, in_: Input) -> Signal:
        return make("CoinGate", "ar", {"prob": prob, "in_": in_})
    @staticmethod
    def kr(prob: Input, in_: Input) -> Signal:
        return make("CoinGate", "kr", {"prob": prob, "in_": in_})


class CombC(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombC", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombC", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class CombL(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombL", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombL", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class CombN(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombN", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CombN", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime}, pure=True).madd(mul, add)


class Compander(UGen):
    @staticmethod
    def ar(in_: Input = 0, control: Input = 0, thresh: Input = 0.5, slopeBelow: Input = 1, slopeAbove: Input = 1, clampTime: Input = 0.01, relaxTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Compander", "ar", {"in_": in_, "control": control, "thresh": thresh, "slopeBelow": slopeBelow, "slopeAbove": slopeAbove, "clampTime": clampTime, "relaxTime": relaxTime}).madd(mul, add)


class ControlDur(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("ControlDur", "ir", {})


class ControlRate(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("ControlRate", "ir", {})


class Convolution(UGen):
    @staticmethod
    def ar(in_: Input, kernel: Input, framesize: Input = 512, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Convolution", "ar", {"in_": in_, "kernel": kernel, "framesize": framesize}).madd(mul, add)


class Convolution2(UGen):
    @staticmethod
    def ar(in_: Input, kernel: object, trigger: Input = 0, framesize: Input = 2048, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Convolution2", "ar", {"in_": in_, "kernel": kernel, "trigger": trigger, "framesize": framesize}, buffers={"kernel": "frames"}).madd(mul, add)


class Convolution2L(UGen):
    @staticmethod
    def ar(in_: Input, kernel: object, trigger: Input = 0, framesize: Input = 2048, crossfade: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Convolution2L", "ar", {"in_": in_, "kernel": kernel, "trigger": trigger, "framesize": framesize, "crossfade": crossfade}, buffers={"kernel": "frames"}).madd(mul, add)


class Convolution3(UGen):
    @staticmethod
    def ar(in_: Input, kernel: object, trigger: Input = 0, framesize: Input = 2048, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Convolution3", "ar", {"in_": in_, "kernel": kernel, "trigger": trigger, "framesize": framesize}, buffers={"kernel": "frames"}).madd(mul, add)
    @staticmethod
    def kr(in_: Input, kernel: object, trigger: Input = 0, framesize: Input = 2048, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Convolution3", "kr", {"in_": in_, "kernel": kernel, "trigger": trigger, "framesize": framesize}, buffers={"kernel": "frames"}).madd(mul, add)


class Crackle(UGen):
    @staticmethod
    def ar(chaosParam: Input = 1.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Crackle", "ar", {"chaosParam": chaosParam}).madd(mul, add)
    @staticmethod
    def kr(chaosParam: Input = 1.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Crackle", "kr", {"chaosParam": chaosParam}).madd(mul, add)


class CuspL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = 1.9, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CuspL", "ar", {"freq": freq, "a": a, "b": b, "xi": xi}).madd(mul, add)


class CuspN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = 1.9, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("CuspN", "ar", {"freq": freq, "a": a, "b": b, "xi": xi}).madd(mul, add)


class DC(UGen):
    @staticmethod
    def ar(in_: Input = 0) -> Signal:
        return make("DC", "ar", {"in_": in_}, pure=True)
    @staticmethod
    def kr(in_: Input = 0) -> Signal:
        return make("DC", "kr", {"in_": in_}, pure=True)


@constructor
def Dbrown(lo: Input = 0, hi: Input = 1, step: Input = 0.01, length: Input = inf) -> Signal:
    return make("Dbrown", "dr", {"length": length, "lo": lo, "hi": hi, "step": step})


@constructor
def Dbufrd(bufnum: object = 0, phase: Input = 0, loop: Input = 1) -> Signal:
    return make("Dbufrd", "dr", {"bufnum": bufnum, "phase": phase, "loop": loop}, buffers={"bufnum": "frames"})


@constructor
def Dbufwr(input: Input = 0, bufnum: object = 0, phase: Input = 0, loop: Input = 1) -> Signal:
    return make("Dbufwr", "dr", {"bufnum": bufnum, "phase": phase, "input": input, "loop": loop}, buffers={"bufnum": "frames"}, writes=True)


@constructor
def Dconst(sum: Input, in_: Input, tolerance: Input = 0.001) -> Signal:
    return make("Dconst", "dr", {"sum": sum, "in_": in_, "tolerance": tolerance})


@constructor
def Ddup(n: Input, in_: Input) -> Signal:
    return make("Ddup", "dr", {"n": n, "in_": in_})


class Decay(UGen):
    @staticmethod
    def ar(in_: Input = 0, decayTime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Decay", "ar", {"in_": in_, "decayTime": decayTime}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, decayTime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Decay", "kr", {"in_": in_, "decayTime": decayTime}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Decay2(UGen):
    @staticmethod
    def ar(in_: Input = 0, attackTime: Input = 0.01, decayTime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Decay2", "ar", {"in_": in_, "attackTime": attackTime, "decayTime": decayTime}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, attackTime: Input = 0.01, decayTime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Decay2", "kr", {"in_": in_, "attackTime": attackTime, "decayTime": decayTime}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class DecodeB2(UGen):
    @staticmethod
    def ar(numChans: Input, w: Input, x: Input, y: Input, orientation: Input = 0.5) -> Signal:
        return make("DecodeB2", "ar", {"w": w, "x": x, "y": y, "orientation": orientation}, outputs=numChans, needs={"w": "ar", "x": "ar", "y": "ar"})
    @staticmethod
    def kr(numChans: Input, w: Input, x: Input, y: Input, orientation: Input = 0.5) -> Signal:
        return make("DecodeB2", "kr", {"w": w, "x": x, "y": y, "orientation": orientation}, outputs=numChans)


class DegreeToKey(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, octave: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DegreeToKey", "ar", {"bufnum": bufnum, "in_": in_, "octave": octave}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, octave: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DegreeToKey", "kr", {"bufnum": bufnum, "in_": in_, "octave": octave}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class DelTapRd(UGen):
    @staticmethod
    def ar(buffer: object, phase: Input, delTime: Input, interp: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelTapRd", "ar", {"buffer": buffer, "phase": phase, "delTime": delTime, "interp": interp}, buffers={"buffer": "frames"}).madd(mul, add)
    @staticmethod
    def kr(buffer: object, phase: Input, delTime: Input, interp: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelTapRd", "kr", {"buffer": buffer, "phase": phase, "delTime": delTime, "interp": interp}, buffers={"buffer": "frames"}).madd(mul, add)


class DelTapWr(UGen):
    @staticmethod
    def ar(buffer: object, in_: Input) -> Signal:
        return make("DelTapWr", "ar", {"buffer": buffer, "in_": in_}, buffers={"buffer": "frames"}, writes=True, to_audio=["in_"])
    @staticmethod
    def kr(buffer: object, in_: Input) -> Signal:
        return make("DelTapWr", "kr", {"buffer": buffer, "in_": in_}, buffers={"buffer": "frames"}, writes=True)


class Delay1(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Delay1", "ar", {"in_": in_}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Delay1", "kr", {"in_": in_}, pure=True).madd(mul, add)


class Delay2(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Delay2", "ar", {"in_": in_}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Delay2", "kr", {"in_": in_}, pure=True).madd(mul, add)


class DelayC(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayC", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayC", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, pure=True).madd(mul, add)


class DelayL(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayL", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayL", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, pure=True).madd(mul, add)


class DelayN(UGen):
    @staticmethod
    def ar(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayN", "ar", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, to_audio=["in_"], pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DelayN", "kr", {"in_": in_, "maxdelaytime": maxdelaytime, "delaytime": delaytime}, pure=True).madd(mul, add)


class Demand(UGen):
    @staticmethod
    def ar(trig: Input, reset: Input, demandUGens: Input) -> Signal:
        return make("Demand", "ar", {"trig": trig, "reset": reset, "demandUGens": demandUGens}, outputs=-1, spread="demandUGens", needs={"trig": "ar"})
    @staticmethod
    def kr(trig: Input, reset: Input, demandUGens: Input) -> Signal:
        return make("Demand", "kr", {"trig": trig, "reset": reset, "demandUGens": demandUGens}, outputs=-1, spread="demandUGens", needs={"trig": "kr"})


class DetectIndex(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DetectIndex", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("DetectIndex", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class DetectSilence(UGen):
    @staticmethod
    def ar(in_: Input = 0, amp: Input = 0.0001, time: Input = 0.1, doneAction: Input = 0) -> Signal:
        return make("DetectSilence", "ar", {"in_": in_, "amp": amp, "time": time, "doneAction": doneAction}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, amp: Input = 0.0001, time: Input = 0.1, doneAction: Input = 0) -> Signal:
        return make("DetectSilence", "kr", {"in_": in_, "amp": amp, "time": time, "doneAction": doneAction}, needs={"in_": "kr"})


@constructor
def Dgeom(start: Input = 1, grow: Input = 2, length: Input = inf) -> Signal:
    return make("Dgeom", "dr", {"length": length, "start": start, "grow": grow})


@constructor
def Dibrown(lo: Input = 0, hi: Input = 1, step: Input = 0.01, length: Input = inf) -> Signal:
    return make("Dibrown", "dr", {"length": length, "lo": lo, "hi": hi, "step": step})


class DiskIn(UGen):
    @staticmethod
    def ar(numChannels: Input, bufnum: object, loop: Input = 0) -> Signal:
        return make("DiskIn", "ar", {"bufnum": bufnum, "loop": loop}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1)


class DiskOut(UGen):
    @staticmethod
    def ar(bufnum: object, channelsArray: Input) -> Signal:
        return make("DiskOut", "ar", {"bufnum": bufnum, "channelsArray": channelsArray}, spread="channelsArray", buffers={"bufnum": "frames"}, writes=True, needs={"channelsArray": "ar"})


@constructor
def Diwhite(lo: Input = 0, hi: Input = 1, length: Input = inf) -> Signal:
    return make("Diwhite", "dr", {"length": length, "lo": lo, "hi": hi})


@constructor
def Drand(list: Input, repeats: Input = 1) -> Signal:
    return make("Drand", "dr", {"repeats": repeats, "list": list}, spread="list")


@constructor
def Dreset(in_: Input, reset: Input = 0) -> Signal:
    return make("Dreset", "dr", {"in_": in_, "reset": reset})


@constructor
def Dseq(list: Input, repeats: Input = 1) -> Signal:
    return make("Dseq", "dr", {"repeats": repeats, "list": list}, spread="list")


@constructor
def Dser(list: Input, repeats: Input = 1) -> Signal:
    return make("Dser", "dr", {"repeats": repeats, "list": list}, spread="list")


@constructor
def Dseries(start: Input = 1, step: Input = 1, length: Input = inf) -> Signal:
    return make("Dseries", "dr", {"length": length, "start": start, "step": step})


@constructor
def Dshuf(list: Input, repeats: Input = 1) -> Signal:
    return make("Dshuf", "dr", {"repeats": repeats, "list": list}, spread="list")


@constructor
def Dswitch(list: Input, index: Input) -> Signal:
    return make("Dswitch", "dr", {"index": index, "list": list}, spread="list")


@constructor
def Dswitch1(list: Input, index: Input) -> Signal:
    return make("Dswitch1", "dr", {"index": index, "list": list}, spread="list")


class Dust(UGen):
    @staticmethod
    def ar(density: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Dust", "ar", {"density": density}, unipolar=True).madd(mul, add)
    @staticmethod
    def kr(density: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Dust", "kr", {"density": density}, unipolar=True).madd(mul, add)


class Dust2(UGen):
    @staticmethod
    def ar(density: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Dust2", "ar", {"density": density}).madd(mul, add)
    @staticmethod
    def kr(density: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Dust2", "kr", {"density": density}).madd(mul, add)


class Duty(UGen):
    @staticmethod
    def ar(dur: Input = 1, reset: Input = 0, level: Input = 1, doneAction: Input = 0) -> Signal:
        return make("Duty", "ar", {"dur": dur, "reset": reset, "doneAction": doneAction, "level": level})
    @staticmethod
    def kr(dur: Input = 1, reset: Input = 0, level: Input = 1, doneAction: Input = 0) -> Signal:
        return make("Duty", "kr", {"dur": dur, "reset": reset, "doneAction": doneAction, "level": level})


@constructor
def Dwhite(lo: Input = 0, hi: Input = 1, length: Input = inf) -> Signal:
    return make("Dwhite", "dr", {"length": length, "lo": lo, "hi": hi})


@constructor
def Dxrand(list: Input, repeats: Input = 1) -> Signal:
    return make("Dxrand", "dr", {"repeats": repeats, "list": list}, spread="list")


@constructor
def ExpRand(lo: Input = 0.01, hi: Input = 1) -> Signal:
    return make("ExpRand", "ir", {"lo": lo, "hi": hi})


class FBSineC(UGen):
    @staticmethod
    def ar(freq: Input = 22050, im: Input = 1, fb: Input = 0.1, a: Input = 1.1, c: Input = 0.5, xi: Input = 0.1, yi: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FBSineC", "ar", {"freq": freq, "im": im, "fb": fb, "a": a, "c": c, "xi": xi, "yi": yi}).madd(mul, add)


class FBSineL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, im: Input = 1, fb: Input = 0.1, a: Input = 1.1, c: Input = 0.5, xi: Input = 0.1, yi: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FBSineL", "ar", {"freq": freq, "im": im, "fb": fb, "a": a, "c": c, "xi": xi, "yi": yi}).madd(mul, add)


class FBSineN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, im: Input = 1, fb: Input = 0.1, a: Input = 1.1, c: Input = 0.5, xi: Input = 0.1, yi: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FBSineN", "ar", {"freq": freq, "im": im, "fb": fb, "a": a, "c": c, "xi": xi, "yi": yi}).madd(mul, add)


@constructor
def FFT(buffer: object, in_: Input = 0, hop: Input = 0.5, wintype: Input = 0, active: Input = 1, winsize: Input = 0) -> Signal:
    return make("FFT", "kr", {"buffer": buffer, "in_": in_, "hop": hop, "wintype": wintype, "active": active, "winsize": winsize}, buffers={"buffer": "frames"}, writes=True)


@constructor
def FFTTrigger(buffer: object, hop: Input = 0.5, polar: Input = 0) -> Signal:
    return make("FFTTrigger", "kr", {"buffer": buffer, "hop": hop, "polar": polar}, buffers={"buffer": "frames"}, writes=True)


class FOS(UGen):
    @staticmethod
    def ar(in_: Input = 0, a0: Input = 0, a1: Input = 0, b1: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FOS", "ar", {"in_": in_, "a0": a0, "a1": a1, "b1": b1}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, a0: Input = 0, a1: Input = 0, b1: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FOS", "kr", {"in_": in_, "a0": a0, "a1": a1, "b1": b1}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class FSinOsc(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FSinOsc", "ar", {"freq": freq, "iphase": iphase}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FSinOsc", "kr", {"freq": freq, "iphase": iphase}).madd(mul, add)


class Fold(UGen):
    @staticmethod
    def ar(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Fold", "ar", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def kr(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Fold", "kr", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def ir(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Fold", "ir", {"in_": in_, "lo": lo, "hi": hi})


class FoldIndex(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FoldIndex", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FoldIndex", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class Formant(UGen):
    @staticmethod
    def ar(fundfreq: Input = 440, formfreq: Input = 1760, bwfreq: Input = 880, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Formant", "ar", {"fundfreq": fundfreq, "formfreq": formfreq, "bwfreq": bwfreq}, pure=True).madd(mul, add)


class Formlet(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, attacktime: Input = 1, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Formlet", "ar", {"in_": in_, "freq": freq, "attacktime": attacktime, "decaytime": decaytime}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, attacktime: Input = 1, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Formlet", "kr", {"in_": in_, "freq": freq, "attacktime": attacktime, "decaytime": decaytime}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Free(UGen):
    @staticmethod
    def kr(trig: Input, id: Input) -> Signal:
        return make("Free", "kr", {"trig": trig, "id": id})


class FreeSelf(UGen):
    @staticmethod
    def kr(in_: Input) -> Signal:
        make("FreeSelf", "kr", {"in_": in_})
        return as_signal(in_)


class FreeSelfWhenDone(UGen):
    @staticmethod
    def kr(src: Input) -> Signal:
        return make("FreeSelfWhenDone", "kr", {"src": src})


class FreeVerb(UGen):
    @staticmethod
    def ar(in_: Input, mix: Input = 0.33, room: Input = 0.5, damp: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FreeVerb", "ar", {"in_": in_, "mix": mix, "room": room, "damp": damp}, needs={"in_": "ar"}, pure=True).madd(mul, add)


class FreeVerb2(UGen):
    @staticmethod
    def ar(in_: Input, in2: Input, mix: Input = 0.33, room: Input = 0.5, damp: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FreeVerb2", "ar", {"in_": in_, "in2": in2, "mix": mix, "room": room, "damp": damp}, outputs=2, needs={"in_": "ar", "in2": "ar"}).madd(mul, add)


class FreqShift(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 0, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("FreqShift", "ar", {"in_": in_, "freq": freq, "phase": phase}).madd(mul, add)


class GVerb(UGen):
    @staticmethod
    def ar(in_: Input, roomsize: Input = 10, revtime: Input = 3, damping: Input = 0.5, inputbw: Input = 0.5, spread: Input = 15, drylevel: Input = 1, earlyreflevel: Input = 0.7, taillevel: Input = 0.5, maxroomsize: Input = 300, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GVerb", "ar", {"in_": in_, "roomsize": roomsize, "revtime": revtime, "damping": damping, "inputbw": inputbw, "spread": spread, "drylevel": drylevel, "earlyreflevel": earlyreflevel, "taillevel": taillevel, "maxroomsize": maxroomsize}, outputs=2, needs={"in_": "ar"}).madd(mul, add)


class Gate(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Gate", "ar", {"in_": in_, "trig": trig})
    @staticmethod
    def kr(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Gate", "kr", {"in_": in_, "trig": trig})


class GbmanL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, xi: Input = 1.2, yi: Input = 2.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GbmanL", "ar", {"freq": freq, "xi": xi, "yi": yi}).madd(mul, add)


class GbmanN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, xi: Input = 1.2, yi: Input = 2.1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GbmanN", "ar", {"freq": freq, "xi": xi, "yi": yi}).madd(mul, add)


class Gendy1(UGen):
    @staticmethod
    def ar(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, minfreq: Input = 440, maxfreq: Input = 660, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy1", "ar", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "minfreq": minfreq, "maxfreq": maxfreq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum}).madd(mul, add)
    @staticmethod
    def kr(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, minfreq: Input = 20, maxfreq: Input = 1000, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy1", "kr", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "minfreq": minfreq, "maxfreq": maxfreq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum}).madd(mul, add)


class Gendy2(UGen):
    @staticmethod
    def ar(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, minfreq: Input = 440, maxfreq: Input = 660, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, a: Input = 1.17, c: Input = 0.31, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy2", "ar", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "minfreq": minfreq, "maxfreq": maxfreq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum, "a": a, "c": c}).madd(mul, add)
    @staticmethod
    def kr(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, minfreq: Input = 20, maxfreq: Input = 1000, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, a: Input = 1.17, c: Input = 0.31, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy2", "kr", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "minfreq": minfreq, "maxfreq": maxfreq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum, "a": a, "c": c}).madd(mul, add)


class Gendy3(UGen):
    @staticmethod
    def ar(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, freq: Input = 440, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy3", "ar", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "freq": freq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum}).madd(mul, add)
    @staticmethod
    def kr(ampdist: Input = 1, durdist: Input = 1, adparam: Input = 1, ddparam: Input = 1, freq: Input = 440, ampscale: Input = 0.5, durscale: Input = 0.5, initCPs: Input = 12, knum: Input = 12, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Gendy3", "kr", {"ampdist": ampdist, "durdist": durdist, "adparam": adparam, "ddparam": ddparam, "freq": freq, "ampscale": ampscale, "durscale": durscale, "initCPs": initCPs, "knum": knum}).madd(mul, add)


class GrainBuf(UGen):
    @staticmethod
    def ar(numChannels: Input = 1, trigger: Input = 0, dur: Input = 1, sndbuf: object = None, rate: Input = 1, pos: Input = 0, interp: Input = 2, pan: Input = 0, envbufnum: object = -1, maxGrains: Input = 512, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GrainBuf", "ar", {"trigger": trigger, "dur": dur, "sndbuf": sndbuf, "rate": rate, "pos": pos, "interp": interp, "pan": pan, "envbufnum": envbufnum, "maxGrains": maxGrains}, outputs=numChannels, buffers={"envbufnum": "frames", "sndbuf": "frames"}, channels=1).madd(mul, add)


class GrainFM(UGen):
    @staticmethod
    def ar(numChannels: Input = 1, trigger: Input = 0, dur: Input = 1, carfreq: Input = 440, modfreq: Input = 200, index: Input = 1, pan: Input = 0, envbufnum: object = -1, maxGrains: Input = 512, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GrainFM", "ar", {"trigger": trigger, "dur": dur, "carfreq": carfreq, "modfreq": modfreq, "index": index, "pan": pan, "envbufnum": envbufnum, "maxGrains": maxGrains}, outputs=numChannels, buffers={"envbufnum": "frames"}).madd(mul, add)


class GrainIn(UGen):
    @staticmethod
    def ar(numChannels: Input = 1, trigger: Input = 0, dur: Input = 1, in_: Input | None = None, pan: Input = 0, envbufnum: object = -1, maxGrains: Input = 512, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GrainIn", "ar", {"trigger": trigger, "dur": dur, "in_": in_, "pan": pan, "envbufnum": envbufnum, "maxGrains": maxGrains}, outputs=numChannels, buffers={"envbufnum": "frames"}).madd(mul, add)


class GrainSin(UGen):
    @staticmethod
    def ar(numChannels: Input = 1, trigger: Input = 0, dur: Input = 1, freq: Input = 440, pan: Input = 0, envbufnum: object = -1, maxGrains: Input = 512, mul: Input = 1, add: Input = 0) -> Signal:
        return make("GrainSin", "ar", {"trigger": trigger, "dur": dur, "freq": freq, "pan": pan, "envbufnum": envbufnum, "maxGrains": maxGrains}, outputs=numChannels, buffers={"envbufnum": "frames"}).madd(mul, add)


class GrayNoise(UGen):
    @staticmethod
    def ar(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("GrayNoise", "ar", {})).madd(mul, add)
    @staticmethod
    def kr(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("GrayNoise", "kr", {})).madd(mul, add)


class HPF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPF", "ar", {"in_": in_, "freq": freq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPF", "kr", {"in_": in_, "freq": freq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class HPZ1(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPZ1", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPZ1", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class HPZ2(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPZ2", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HPZ2", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Hasher(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Hasher", "ar", {"in_": in_}, needs={"in_": "ar"}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Hasher", "kr", {"in_": in_}).madd(mul, add)


class HenonC(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.4, b: Input = 0.3, x0: Input = 0, x1: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HenonC", "ar", {"freq": freq, "a": a, "b": b, "x0": x0, "x1": x1}).madd(mul, add)


class HenonL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.4, b: Input = 0.3, x0: Input = 0, x1: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HenonL", "ar", {"freq": freq, "a": a, "b": b, "x0": x0, "x1": x1}).madd(mul, add)


class HenonN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.4, b: Input = 0.3, x0: Input = 0, x1: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("HenonN", "ar", {"freq": freq, "a": a, "b": b, "x0": x0, "x1": x1}).madd(mul, add)


class Hilbert(UGen):
    @staticmethod
    def ar(in_: Input, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Hilbert", "ar", {"in_": in_}, outputs=2).madd(mul, add)


@constructor
def IRand(lo: Input = 0, hi: Input = 127) -> Signal:
    return make("IRand", "ir", {"lo": lo, "hi": hi})


class Impulse(UGen):
    @staticmethod
    def ar(freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Impulse", "ar", {"freq": freq, "phase": phase}, pure=True, unipolar=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Impulse", "kr", {"freq": freq, "phase": phase}, pure=True, unipolar=True).madd(mul, add)


class In(UGen):
    @staticmethod
    def ar(bus: Input = 0, numChannels: Input = 1) -> Signal:
        return make("In", "ar", {"bus": bus}, outputs=numChannels)
    @staticmethod
    def kr(bus: Input = 0, numChannels: Input = 1) -> Signal:
        return make("In", "kr", {"bus": bus}, outputs=numChannels)


class InFeedback(UGen):
    @staticmethod
    def ar(bus: Input = 0, numChannels: Input = 1) -> Signal:
        return make("InFeedback", "ar", {"bus": bus}, outputs=numChannels)


class InRange(UGen):
    @staticmethod
    def ar(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("InRange", "ar", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def kr(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("InRange", "kr", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def ir(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("InRange", "ir", {"in_": in_, "lo": lo, "hi": hi})


class InTrig(UGen):
    @staticmethod
    def kr(bus: Input = 0, numChannels: Input = 1) -> Signal:
        return make("InTrig", "kr", {"bus": bus}, outputs=numChannels)


class Index(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Index", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Index", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class IndexInBetween(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("IndexInBetween", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("IndexInBetween", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class IndexL(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("IndexL", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("IndexL", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class Integrator(UGen):
    @staticmethod
    def ar(in_: Input = 0, coef: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Integrator", "ar", {"in_": in_, "coef": coef}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, coef: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Integrator", "kr", {"in_": in_, "coef": coef}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class K2A(UGen):
    @staticmethod
    def ar(in_: Input = 0) -> Signal:
        return make("K2A", "ar", {"in_": in_}, pure=True)


class KeyState(UGen):
    @staticmethod
    def kr(keycode: Input = 0, minval: Input = 0, maxval: Input = 1, lag: Input = 0.2) -> Signal:
        return make("KeyState", "kr", {"keycode": keycode, "minval": minval, "maxval": maxval, "lag": lag}, unipolar=True)


class KeyTrack(UGen):
    @staticmethod
    def kr(chain: Input, keydecay: Input = 2, chromaleak: Input = 0.5) -> Signal:
        return make("KeyTrack", "kr", {"chain": chain, "keydecay": keydecay, "chromaleak": chromaleak})


class LFClipNoise(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFClipNoise", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFClipNoise", "kr", {"freq": freq}).madd(mul, add)


class LFCub(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFCub", "ar", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFCub", "kr", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)


class LFDClipNoise(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDClipNoise", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDClipNoise", "kr", {"freq": freq}).madd(mul, add)


class LFDNoise0(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise0", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise0", "kr", {"freq": freq}).madd(mul, add)


class LFDNoise1(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise1", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise1", "kr", {"freq": freq}).madd(mul, add)


class LFDNoise3(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise3", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFDNoise3", "kr", {"freq": freq}).madd(mul, add)


class LFGauss(UGen):
    @staticmethod
    def ar(duration: Input = 1, width: Input = 0.1, iphase: Input = 0, loop: Input = 1, doneAction: Input = 0) -> Signal:
        return make("LFGauss", "ar", {"duration": duration, "width": width, "iphase": iphase, "loop": loop, "doneAction": doneAction})
    @staticmethod
    def kr(duration: Input = 1, width: Input = 0.1, iphase: Input = 0, loop: Input = 1, doneAction: Input = 0) -> Signal:
        return make("LFGauss", "kr", {"duration": duration, "width": width, "iphase": iphase, "loop": loop, "doneAction": doneAction})


class LFNoise0(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise0", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise0", "kr", {"freq": freq}).madd(mul, add)


class LFNoise1(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise1", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise1", "kr", {"freq": freq}).madd(mul, add)


class LFNoise2(UGen):
    @staticmethod
    def ar(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise2", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 500, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFNoise2", "kr", {"freq": freq}).madd(mul, add)


class LFPar(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFPar", "ar", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFPar", "kr", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)


class LFPulse(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFPulse", "ar", {"freq": freq, "iphase": iphase, "width": width}, pure=True, unipolar=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFPulse", "kr", {"freq": freq, "iphase": iphase, "width": width}, pure=True, unipolar=True).madd(mul, add)


class LFSaw(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFSaw", "ar", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFSaw", "kr", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)


class LFTri(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFTri", "ar", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LFTri", "kr", {"freq": freq, "iphase": iphase}, pure=True).madd(mul, add)


class LPF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPF", "ar", {"in_": in_, "freq": freq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPF", "kr", {"in_": in_, "freq": freq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class LPZ1(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPZ1", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPZ1", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class LPZ2(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPZ2", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LPZ2", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Lag(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag", "ar", {"in_": in_, "lagTime": lagTime}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag", "kr", {"in_": in_, "lagTime": lagTime}).madd(mul, add)


class Lag2(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag2", "ar", {"in_": in_, "lagTime": lagTime}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag2", "kr", {"in_": in_, "lagTime": lagTime}).madd(mul, add)


class Lag2UD(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag2UD", "ar", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag2UD", "kr", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)


class Lag3(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag3", "ar", {"in_": in_, "lagTime": lagTime}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag3", "kr", {"in_": in_, "lagTime": lagTime}).madd(mul, add)


class Lag3UD(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag3UD", "ar", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Lag3UD", "kr", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)


class LagIn(UGen):
    @staticmethod
    def kr(bus: Input = 0, numChannels: Input = 1, lag: Input = 0.1) -> Signal:
        return make("LagIn", "kr", {"bus": bus, "lag": lag}, outputs=numChannels)


class LagUD(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("LagUD", "ar", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTimeU: Input = 0.1, lagTimeD: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("LagUD", "kr", {"in_": in_, "lagTimeU": lagTimeU, "lagTimeD": lagTimeD}).madd(mul, add)


class LastValue(UGen):
    @staticmethod
    def ar(in_: Input = 0, diff: Input = 0.01) -> Signal:
        return make("LastValue", "ar", {"in_": in_, "diff": diff})
    @staticmethod
    def kr(in_: Input = 0, diff: Input = 0.01) -> Signal:
        return make("LastValue", "kr", {"in_": in_, "diff": diff})


class Latch(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Latch", "ar", {"in_": in_, "trig": trig})
    @staticmethod
    def kr(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Latch", "kr", {"in_": in_, "trig": trig})


class LatoocarfianC(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = 3, c: Input = 0.5, d: Input = 0.5, xi: Input = 0.5, yi: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LatoocarfianC", "ar", {"freq": freq, "a": a, "b": b, "c": c, "d": d, "xi": xi, "yi": yi}).madd(mul, add)


class LatoocarfianL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = 3, c: Input = 0.5, d: Input = 0.5, xi: Input = 0.5, yi: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LatoocarfianL", "ar", {"freq": freq, "a": a, "b": b, "c": c, "d": d, "xi": xi, "yi": yi}).madd(mul, add)


class LatoocarfianN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = 3, c: Input = 0.5, d: Input = 0.5, xi: Input = 0.5, yi: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LatoocarfianN", "ar", {"freq": freq, "a": a, "b": b, "c": c, "d": d, "xi": xi, "yi": yi}).madd(mul, add)


class LeakDC(UGen):
    @staticmethod
    def ar(in_: Input = 0, coef: Input = 0.995, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LeakDC", "ar", {"in_": in_, "coef": coef}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, coef: Input = 0.9, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LeakDC", "kr", {"in_": in_, "coef": coef}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class LeastChange(UGen):
    @staticmethod
    def ar(a: Input = 0, b: Input = 0) -> Signal:
        return make("LeastChange", "ar", {"a": a, "b": b})
    @staticmethod
    def kr(a: Input = 0, b: Input = 0) -> Signal:
        return make("LeastChange", "kr", {"a": a, "b": b})


class Limiter(UGen):
    @staticmethod
    def ar(in_: Input = 0, level: Input = 1, dur: Input = 0.01) -> Signal:
        return make("Limiter", "ar", {"in_": in_, "level": level, "dur": dur})


class LinCongC(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.1, c: Input = 0.13, m: Input = 1, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LinCongC", "ar", {"freq": freq, "a": a, "c": c, "m": m, "xi": xi}).madd(mul, add)


class LinCongL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.1, c: Input = 0.13, m: Input = 1, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LinCongL", "ar", {"freq": freq, "a": a, "c": c, "m": m, "xi": xi}).madd(mul, add)


class LinCongN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1.1, c: Input = 0.13, m: Input = 1, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LinCongN", "ar", {"freq": freq, "a": a, "c": c, "m": m, "xi": xi}).madd(mul, add)


class LinExp(UGen):
    @staticmethod
    def ar(in_: Input = 0, srclo: Input = 0, srchi: Input = 1, dstlo: Input = 1, dsthi: Input = 2) -> Signal:
        return make("LinExp", "ar", {"in_": in_, "srclo": srclo, "srchi": srchi, "dstlo": dstlo, "dsthi": dsthi}, needs={"in_": "ar"}, pure=True)
    @staticmethod
    def kr(in_: Input = 0, srclo: Input = 0, srchi: Input = 1, dstlo: Input = 1, dsthi: Input = 2) -> Signal:
        return make("LinExp", "kr", {"in_": in_, "srclo": srclo, "srchi": srchi, "dstlo": dstlo, "dsthi": dsthi}, needs={"in_": "kr"}, pure=True)


class LinPan2(UGen):
    @staticmethod
    def ar(in_: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("LinPan2", "ar", {"in_": in_, "pos": pos, "level": level}, outputs=2, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("LinPan2", "kr", {"in_": in_, "pos": pos, "level": level}, outputs=2)


@constructor
def LinRand(lo: Input = 0, hi: Input = 1, minmax: Input = 0) -> Signal:
    return make("LinRand", "ir", {"lo": lo, "hi": hi, "minmax": minmax})


class Line(UGen):
    @staticmethod
    def ar(start: Input = 0, end: Input = 1, dur: Input = 1, mul: Input = 1, add: Input = 0, doneAction: Input = 0) -> Signal:
        return make("Line", "ar", {"start": start, "end": end, "dur": dur, "doneAction": doneAction}).madd(mul, add)
    @staticmethod
    def kr(start: Input = 0, end: Input = 1, dur: Input = 1, mul: Input = 1, add: Input = 0, doneAction: Input = 0) -> Signal:
        return make("Line", "kr", {"start": start, "end": end, "dur": dur, "doneAction": doneAction}).madd(mul, add)


class Linen(UGen):
    @staticmethod
    def kr(gate: Input = 1, attackTime: Input = 0.01, susLevel: Input = 1, releaseTime: Input = 1, doneAction: Input = 0) -> Signal:
        return make("Linen", "kr", {"gate": gate, "attackTime": attackTime, "susLevel": susLevel, "releaseTime": releaseTime, "doneAction": doneAction})


class LocalOut(UGen):
    @staticmethod
    def ar(channelsArray: Input) -> Signal:
        return make("LocalOut", "ar", {"channelsArray": channelsArray}, outputs=NONE, spread="channelsArray", needs={"channelsArray": "ar"})
    @staticmethod
    def kr(channelsArray: Input) -> Signal:
        return make("LocalOut", "kr", {"channelsArray": channelsArray}, outputs=NONE, spread="channelsArray")


class Logistic(UGen):
    @staticmethod
    def ar(chaosParam: Input = 3, freq: Input = 1000, init: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Logistic", "ar", {"chaosParam": chaosParam, "freq": freq, "init": init}).madd(mul, add)
    @staticmethod
    def kr(chaosParam: Input = 3, freq: Input = 1000, init: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Logistic", "kr", {"chaosParam": chaosParam, "freq": freq, "init": init}).madd(mul, add)


class LorenzL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, s: Input = 10, r: Input = 28, b: Input = 2.667, h: Input = 0.05, xi: Input = 0.1, yi: Input = 0, zi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("LorenzL", "ar", {"freq": freq, "s": s, "r": r, "b": b, "h": h, "xi": xi, "yi": yi, "zi": zi}).madd(mul, add)


class Loudness(UGen):
    @staticmethod
    def kr(chain: Input, smask: Input = 0.25, tmask: Input = 1) -> Signal:
        return make("Loudness", "kr", {"chain": chain, "smask": smask, "tmask": tmask})


class MFCC(UGen):
    @staticmethod
    def kr(chain: Input, numcoeff: Input = 13) -> Signal:
        return make("MFCC", "kr", {"chain": chain, "numcoeff": numcoeff}, outputs=numcoeff)


class MantissaMask(UGen):
    @staticmethod
    def ar(in_: Input = 0, bits: Input = 3, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MantissaMask", "ar", {"in_": in_, "bits": bits}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, bits: Input = 3, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MantissaMask", "kr", {"in_": in_, "bits": bits}).madd(mul, add)


class Median(UGen):
    @staticmethod
    def ar(length: Input = 3, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Median", "ar", {"length": length, "in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(length: Input = 3, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Median", "kr", {"length": length, "in_": in_}, pure=True).madd(mul, add)


class MidEQ(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, rq: Input = 1, db: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MidEQ", "ar", {"in_": in_, "freq": freq, "rq": rq, "db": db}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, rq: Input = 1, db: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MidEQ", "kr", {"in_": in_, "freq": freq, "rq": rq, "db": db}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class ModDif(UGen):
    @staticmethod
    def ar(x: Input = 0, y: Input = 0, mod: Input = 1) -> Signal:
        return make("ModDif", "ar", {"x": x, "y": y, "mod": mod})
    @staticmethod
    def kr(x: Input = 0, y: Input = 0, mod: Input = 1) -> Signal:
        return make("ModDif", "kr", {"x": x, "y": y, "mod": mod})
    @staticmethod
    def ir(x: Input = 0, y: Input = 0, mod: Input = 1) -> Signal:
        return make("ModDif", "ir", {"x": x, "y": y, "mod": mod})


class MoogFF(UGen):
    @staticmethod
    def ar(in_: Input, freq: Input = 100, gain: Input = 2, reset: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MoogFF", "ar", {"in_": in_, "freq": freq, "gain": gain, "reset": reset}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input, freq: Input = 100, gain: Input = 2, reset: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("MoogFF", "kr", {"in_": in_, "freq": freq, "gain": gain, "reset": reset}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class MostChange(UGen):
    @staticmethod
    def ar(a: Input = 0, b: Input = 0) -> Signal:
        return make("MostChange", "ar", {"a": a, "b": b})
    @staticmethod
    def kr(a: Input = 0, b: Input = 0) -> Signal:
        return make("MostChange", "kr", {"a": a, "b": b})


class MouseButton(UGen):
    @staticmethod
    def kr(minval: Input = 0, maxval: Input = 1, lag: Input = 0.2) -> Signal:
        return make("MouseButton", "kr", {"minval": minval, "maxval": maxval, "lag": lag}, unipolar=True)


class MouseX(UGen):
    @staticmethod
    def kr(minval: Input = 0, maxval: Input = 1, warp: Input = 0, lag: Input = 0.2) -> Signal:
        return make("MouseX", "kr", {"minval": minval, "maxval": maxval, "warp": warp, "lag": lag}, unipolar=True)


class MouseY(UGen):
    @staticmethod
    def kr(minval: Input = 0, maxval: Input = 1, warp: Input = 0, lag: Input = 0.2) -> Signal:
        return make("MouseY", "kr", {"minval": minval, "maxval": maxval, "warp": warp, "lag": lag}, unipolar=True)


@constructor
def NRand(lo: Input = 0, hi: Input = 1, n: Input = 0) -> Signal:
    return make("NRand", "ir", {"lo": lo, "hi": hi, "n": n})


class NodeID(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NodeID", "ir", {})


class Normalizer(UGen):
    @staticmethod
    def ar(in_: Input = 0, level: Input = 1, dur: Input = 0.01) -> Signal:
        return make("Normalizer", "ar", {"in_": in_, "level": level, "dur": dur})


class NumAudioBuses(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NumAudioBuses", "ir", {})


class NumBuffers(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NumBuffers", "ir", {})


class NumControlBuses(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NumControlBuses", "ir", {})


class NumInputBuses(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NumInputBuses", "ir", {})


class NumOutputBuses(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("NumOutputBuses", "ir", {})


class NumRunningSynths(UGen):
    @staticmethod
    def kr() -> Signal:
        return make("NumRunningSynths", "kr", {})
    @staticmethod
    def ir() -> Signal:
        return make("NumRunningSynths", "ir", {})


class OffsetOut(UGen):
    @staticmethod
    def ar(bus: Input, channelsArray: Input) -> Signal:
        return make("OffsetOut", "ar", {"bus": bus, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray", needs={"channelsArray": "ar"})


class OnePole(UGen):
    @staticmethod
    def ar(in_: Input = 0, coef: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OnePole", "ar", {"in_": in_, "coef": coef}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, coef: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OnePole", "kr", {"in_": in_, "coef": coef}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class OneZero(UGen):
    @staticmethod
    def ar(in_: Input = 0, coef: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OneZero", "ar", {"in_": in_, "coef": coef}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, coef: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OneZero", "kr", {"in_": in_, "coef": coef}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Osc(UGen):
    @staticmethod
    def ar(bufnum: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Osc", "ar", {"bufnum": bufnum, "freq": freq, "phase": phase}, buffers={"bufnum": "wavetable"}, channels=1, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Osc", "kr", {"bufnum": bufnum, "freq": freq, "phase": phase}, buffers={"bufnum": "wavetable"}, channels=1, pure=True).madd(mul, add)


class OscN(UGen):
    @staticmethod
    def ar(bufnum: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OscN", "ar", {"bufnum": bufnum, "freq": freq, "phase": phase}, buffers={"bufnum": "frames"}, channels=1, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("OscN", "kr", {"bufnum": bufnum, "freq": freq, "phase": phase}, buffers={"bufnum": "frames"}, channels=1, pure=True).madd(mul, add)


class Out(UGen):
    @staticmethod
    def ar(bus: Input, channelsArray: Input) -> Signal:
        return make("Out", "ar", {"bus": bus, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray", needs={"channelsArray": "ar"})
    @staticmethod
    def kr(bus: Input, channelsArray: Input) -> Signal:
        return make("Out", "kr", {"bus": bus, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray")


class PSinGrain(UGen):
    @staticmethod
    def ar(freq: Input = 440, dur: Input = 0.2, amp: Input = 0.1) -> Signal:
        return make("PSinGrain", "ar", {"freq": freq, "dur": dur, "amp": amp})


@constructor
def PV_Add(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_Add", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_BinScramble(buffer: Input, wipe: Input = 0, width: Input = 0.2, trig: Input = 0) -> Signal:
    return make("PV_BinScramble", "kr", {"buffer": buffer, "wipe": wipe, "width": width, "trig": trig})


@constructor
def PV_BinShift(buffer: Input, stretch: Input = 1, shift: Input = 0, interp: Input = 0) -> Signal:
    return make("PV_BinShift", "kr", {"buffer": buffer, "stretch": stretch, "shift": shift, "interp": interp})


@constructor
def PV_BinWipe(bufferA: Input, bufferB: Input, wipe: Input = 0) -> Signal:
    return make("PV_BinWipe", "kr", {"bufferA": bufferA, "bufferB": bufferB, "wipe": wipe})


@constructor
def PV_BrickWall(buffer: Input, wipe: Input = 0) -> Signal:
    return make("PV_BrickWall", "kr", {"buffer": buffer, "wipe": wipe})


@constructor
def PV_ConformalMap(buffer: Input, areal: Input = 0, aimag: Input = 0) -> Signal:
    return make("PV_ConformalMap", "kr", {"buffer": buffer, "areal": areal, "aimag": aimag})


@constructor
def PV_Conj(buffer: Input) -> Signal:
    return make("PV_Conj", "kr", {"buffer": buffer})


@constructor
def PV_Copy(bufferA: Input, bufferB: object) -> Signal:
    return make("PV_Copy", "kr", {"bufferA": bufferA, "bufferB": bufferB}, buffers={"bufferB": "frames"}, writes=True)


@constructor
def PV_CopyPhase(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_CopyPhase", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_Diffuser(buffer: Input, trig: Input = 0) -> Signal:
    return make("PV_Diffuser", "kr", {"buffer": buffer, "trig": trig})


@constructor
def PV_Div(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_Div", "kr", {"bufferA": bufferA, "bufferB": bufferB})


class PV_HainsworthFoote(UGen):
    @staticmethod
    def ar(buffer: Input, proph: Input = 0, propf: Input = 0, threshold: Input = 1, waittime: Input = 0.04) -> Signal:
        return make("PV_HainsworthFoote", "ar", {"buffer": buffer, "proph": proph, "propf": propf, "threshold": threshold, "waittime": waittime})


class PV_JensenAndersen(UGen):
    @staticmethod
    def ar(buffer: Input, propsc: Input = 0.25, prophfe: Input = 0.25, prophfc: Input = 0.25, propsf: Input = 0.25, threshold: Input = 1, waittime: Input = 0.04) -> Signal:
        return make("PV_JensenAndersen", "ar", {"buffer": buffer, "propsc": propsc, "prophfe": prophfe, "prophfc": prophfc, "propsf": propsf, "threshold": threshold, "waittime": waittime})


@constructor
def PV_LocalMax(buffer: Input, threshold: Input = 0) -> Signal:
    return make("PV_LocalMax", "kr", {"buffer": buffer, "threshold": threshold})


@constructor
def PV_MagAbove(buffer: Input, threshold: Input = 0) -> Signal:
    return make("PV_MagAbove", "kr", {"buffer": buffer, "threshold": threshold})


@constructor
def PV_MagBelow(buffer: Input, threshold: Input = 0) -> Signal:
    return make("PV_MagBelow", "kr", {"buffer": buffer, "threshold": threshold})


@constructor
def PV_MagClip(buffer: Input, threshold: Input = 0) -> Signal:
    return make("PV_MagClip", "kr", {"buffer": buffer, "threshold": threshold})


@constructor
def PV_MagDiv(bufferA: Input, bufferB: Input, zeroed: Input = 0.0001) -> Signal:
    return make("PV_MagDiv", "kr", {"bufferA": bufferA, "bufferB": bufferB, "zeroed": zeroed})


@constructor
def PV_MagFreeze(buffer: Input, freeze: Input = 0) -> Signal:
    return make("PV_MagFreeze", "kr", {"buffer": buffer, "freeze": freeze})


@constructor
def PV_MagMul(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_MagMul", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_MagNoise(buffer: Input) -> Signal:
    return make("PV_MagNoise", "kr", {"buffer": buffer})


@constructor
def PV_MagShift(buffer: Input, stretch: Input = 1, shift: Input = 0) -> Signal:
    return make("PV_MagShift", "kr", {"buffer": buffer, "stretch": stretch, "shift": shift})


@constructor
def PV_MagSmear(buffer: Input, bins: Input = 0) -> Signal:
    return make("PV_MagSmear", "kr", {"buffer": buffer, "bins": bins})


@constructor
def PV_MagSquared(buffer: Input) -> Signal:
    return make("PV_MagSquared", "kr", {"buffer": buffer})


@constructor
def PV_Max(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_Max", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_Min(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_Min", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_Mul(bufferA: Input, bufferB: Input) -> Signal:
    return make("PV_Mul", "kr", {"bufferA": bufferA, "bufferB": bufferB})


@constructor
def PV_PhaseShift(buffer: Input, shift: Input, integrate: Input = 0) -> Signal:
    return make("PV_PhaseShift", "kr", {"buffer": buffer, "shift": shift, "integrate": integrate})


@constructor
def PV_PhaseShift270(buffer: Input) -> Signal:
    return make("PV_PhaseShift270", "kr", {"buffer": buffer})


@constructor
def PV_PhaseShift90(buffer: Input) -> Signal:
    return make("PV_PhaseShift90", "kr", {"buffer": buffer})


@constructor
def PV_RandComb(buffer: Input, wipe: Input = 0, trig: Input = 0) -> Signal:
    return make("PV_RandComb", "kr", {"buffer": buffer, "wipe": wipe, "trig": trig})


@constructor
def PV_RandWipe(bufferA: Input, bufferB: Input, wipe: Input = 0, trig: Input = 0) -> Signal:
    return make("PV_RandWipe", "kr", {"bufferA": bufferA, "bufferB": bufferB, "wipe": wipe, "trig": trig})


@constructor
def PV_RectComb(buffer: Input, numTeeth: Input = 0, phase: Input = 0, width: Input = 0.5) -> Signal:
    return make("PV_RectComb", "kr", {"buffer": buffer, "numTeeth": numTeeth, "phase": phase, "width": width})


@constructor
def PV_RectComb2(bufferA: Input, bufferB: Input, numTeeth: Input = 0, phase: Input = 0, width: Input = 0.5) -> Signal:
    return make("PV_RectComb2", "kr", {"bufferA": bufferA, "bufferB": bufferB, "numTeeth": numTeeth, "phase": phase, "width": width})


class Pan2(UGen):
    @staticmethod
    def ar(in_: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("Pan2", "ar", {"in_": in_, "pos": pos, "level": level}, outputs=2, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input, pos: Input = 0, level: Input = 1) -> Signal:
        return make("Pan2", "kr", {"in_": in_, "pos": pos, "level": level}, outputs=2)


class Pan4(UGen):
    @staticmethod
    def ar(in_: Input, xpos: Input = 0, ypos: Input = 0, level: Input = 1) -> Signal:
        return make("Pan4", "ar", {"in_": in_, "xpos": xpos, "ypos": ypos, "level": level}, outputs=4, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input, xpos: Input = 0, ypos: Input = 0, level: Input = 1) -> Signal:
        return make("Pan4", "kr", {"in_": in_, "xpos": xpos, "ypos": ypos, "level": level}, outputs=4)


class PanAz(UGen):
    @staticmethod
    def ar(numChans: Input, in_: Input, pos: Input = 0, level: Input = 1, width: Input = 2, orientation: Input = 0.5) -> Signal:
        return make("PanAz", "ar", {"in_": in_, "pos": pos, "level": level, "width": width, "orientation": orientation}, outputs=numChans, needs={"in_": "ar"})
    @staticmethod
    def kr(numChans: Input, in_: Input, pos: Input = 0, level: Input = 1, width: Input = 2, orientation: Input = 0.5) -> Signal:
        return make("PanAz", "kr", {"in_": in_, "pos": pos, "level": level, "width": width, "orientation": orientation}, outputs=numChans)


class PanB(UGen):
    @staticmethod
    def ar(in_: Input, azimuth: Input = 0, elevation: Input = 0, gain: Input = 1) -> Signal:
        return make("PanB", "ar", {"in_": in_, "azimuth": azimuth, "elevation": elevation, "gain": gain}, outputs=4, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input, azimuth: Input = 0, elevation: Input = 0, gain: Input = 1) -> Signal:
        return make("PanB", "kr", {"in_": in_, "azimuth": azimuth, "elevation": elevation, "gain": gain}, outputs=4)


class PanB2(UGen):
    @staticmethod
    def ar(in_: Input, azimuth: Input = 0, gain: Input = 1) -> Signal:
        return make("PanB2", "ar", {"in_": in_, "azimuth": azimuth, "gain": gain}, outputs=3, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input, azimuth: Input = 0, gain: Input = 1) -> Signal:
        return make("PanB2", "kr", {"in_": in_, "azimuth": azimuth, "gain": gain}, outputs=3)


class Pause(UGen):
    @staticmethod
    def kr(gate: Input, id: Input) -> Signal:
        return make("Pause", "kr", {"gate": gate, "id": id})


class PauseSelf(UGen):
    @staticmethod
    def kr(in_: Input) -> Signal:
        make("PauseSelf", "kr", {"in_": in_})
        return as_signal(in_)


class PauseSelfWhenDone(UGen):
    @staticmethod
    def kr(src: Input) -> Signal:
        return make("PauseSelfWhenDone", "kr", {"src": src})


class Peak(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Peak", "ar", {"in_": in_, "trig": trig}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("Peak", "kr", {"in_": in_, "trig": trig})


class PeakFollower(UGen):
    @staticmethod
    def ar(in_: Input = 0, decay: Input = 0.999) -> Signal:
        return make("PeakFollower", "ar", {"in_": in_, "decay": decay})
    @staticmethod
    def kr(in_: Input = 0, decay: Input = 0.999) -> Signal:
        return make("PeakFollower", "kr", {"in_": in_, "decay": decay})


class Phasor(UGen):
    @staticmethod
    def ar(trig: Input = 0, rate: Input = 1, start: Input = 0, end: Input = 1, resetPos: Input = 0) -> Signal:
        return make("Phasor", "ar", {"trig": trig, "rate": rate, "start": start, "end": end, "resetPos": resetPos})
    @staticmethod
    def kr(trig: Input = 0, rate: Input = 1, start: Input = 0, end: Input = 1, resetPos: Input = 0) -> Signal:
        return make("Phasor", "kr", {"trig": trig, "rate": rate, "start": start, "end": end, "resetPos": resetPos})


class PinkNoise(UGen):
    @staticmethod
    def ar(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("PinkNoise", "ar", {})).madd(mul, add)
    @staticmethod
    def kr(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("PinkNoise", "kr", {})).madd(mul, add)


class Pitch(UGen):
    @staticmethod
    def kr(in_: Input = 0, initFreq: Input = 440, minFreq: Input = 60, maxFreq: Input = 4000, execFreq: Input = 100, maxBinsPerOctave: Input = 16, median: Input = 1, ampThreshold: Input = 0.01, peakThreshold: Input = 0.5, downSample: Input = 1, clar: Input = 0) -> Signal:
        return make("Pitch", "kr", {"in_": in_, "initFreq": initFreq, "minFreq": minFreq, "maxFreq": maxFreq, "execFreq": execFreq, "maxBinsPerOctave": maxBinsPerOctave, "median": median, "ampThreshold": ampThreshold, "peakThreshold": peakThreshold, "downSample": downSample, "clar": clar}, outputs=2)


class PitchShift(UGen):
    @staticmethod
    def ar(in_: Input = 0, windowSize: Input = 0.2, pitchRatio: Input = 1, pitchDispersion: Input = 0, timeDispersion: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("PitchShift", "ar", {"in_": in_, "windowSize": windowSize, "pitchRatio": pitchRatio, "pitchDispersion": pitchDispersion, "timeDispersion": timeDispersion}, needs={"in_": "ar"}).madd(mul, add)


class PlayBuf(UGen):
    @staticmethod
    def ar(numChannels: Input, bufnum: object = 0, rate: Input = 1, trigger: Input = 1, startPos: Input = 0, loop: Input = 0, doneAction: Input = 0) -> Signal:
        return make("PlayBuf", "ar", {"bufnum": bufnum, "rate": rate, "trigger": trigger, "startPos": startPos, "loop": loop, "doneAction": doneAction}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1)
    @staticmethod
    def kr(numChannels: Input, bufnum: object = 0, rate: Input = 1, trigger: Input = 1, startPos: Input = 0, loop: Input = 0, doneAction: Input = 0) -> Signal:
        return make("PlayBuf", "kr", {"bufnum": bufnum, "rate": rate, "trigger": trigger, "startPos": startPos, "loop": loop, "doneAction": doneAction}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1)


class Pluck(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 1, maxdelaytime: Input = 0.2, delaytime: Input = 0.2, decaytime: Input = 1, coef: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Pluck", "ar", {"in_": in_, "trig": trig, "maxdelaytime": maxdelaytime, "delaytime": delaytime, "decaytime": decaytime, "coef": coef}).madd(mul, add)


class Pulse(UGen):
    @staticmethod
    def ar(freq: Input = 440, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Pulse", "ar", {"freq": freq, "width": width}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Pulse", "kr", {"freq": freq, "width": width}).madd(mul, add)


class PulseCount(UGen):
    @staticmethod
    def ar(trig: Input = 0, reset: Input = 0) -> Signal:
        return make("PulseCount", "ar", {"trig": trig, "reset": reset}, needs={"trig": "ar"})
    @staticmethod
    def kr(trig: Input = 0, reset: Input = 0) -> Signal:
        return make("PulseCount", "kr", {"trig": trig, "reset": reset}, needs={"trig": "kr"})


class PulseDivider(UGen):
    @staticmethod
    def ar(trig: Input = 0, div: Input = 2, start: Input = 0) -> Signal:
        return make("PulseDivider", "ar", {"trig": trig, "div": div, "start": start})
    @staticmethod
    def kr(trig: Input = 0, div: Input = 2, start: Input = 0) -> Signal:
        return make("PulseDivider", "kr", {"trig": trig, "div": div, "start": start})


class QuadC(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = -1, c: Input = -0.75, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("QuadC", "ar", {"freq": freq, "a": a, "b": b, "c": c, "xi": xi}).madd(mul, add)


class QuadL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = -1, c: Input = -0.75, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("QuadL", "ar", {"freq": freq, "a": a, "b": b, "c": c, "xi": xi}).madd(mul, add)


class QuadN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, a: Input = 1, b: Input = -1, c: Input = -0.75, xi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("QuadN", "ar", {"freq": freq, "a": a, "b": b, "c": c, "xi": xi}).madd(mul, add)


class RHPF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("RHPF", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("RHPF", "kr", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class RLPF(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("RLPF", "ar", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, rq: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("RLPF", "kr", {"in_": in_, "freq": freq, "rq": rq}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class RadiansPerSample(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("RadiansPerSample", "ir", {})


class Ramp(UGen):
    @staticmethod
    def ar(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Ramp", "ar", {"in_": in_, "lagTime": lagTime}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, lagTime: Input = 0.1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Ramp", "kr", {"in_": in_, "lagTime": lagTime}).madd(mul, add)


@constructor
def Rand(lo: Input = 0, hi: Input = 1) -> Signal:
    return make("Rand", "ir", {"lo": lo, "hi": hi})


class RandID(UGen):
    @staticmethod
    def kr(id: Input = 0) -> Signal:
        return make("RandID", "kr", {"id": id})
    @staticmethod
    def ir(id: Input = 0) -> Signal:
        return make("RandID", "ir", {"id": id})


class RandSeed(UGen):
    @staticmethod
    def ar(trig: Input = 0, seed: Input = 56789) -> Signal:
        return make("RandSeed", "ar", {"trig": trig, "seed": seed})
    @staticmethod
    def kr(trig: Input = 0, seed: Input = 56789) -> Signal:
        return make("RandSeed", "kr", {"trig": trig, "seed": seed})
    @staticmethod
    def ir(trig: Input = 0, seed: Input = 56789) -> Signal:
        return make("RandSeed", "ir", {"trig": trig, "seed": seed})


class RecordBuf(UGen):
    @staticmethod
    def ar(inputArray: Input, bufnum: object = 0, offset: Input = 0, recLevel: Input = 1, preLevel: Input = 0, run: Input = 1, loop: Input = 1, trigger: Input = 1, doneAction: Input = 0) -> Signal:
        return make("RecordBuf", "ar", {"bufnum": bufnum, "offset": offset, "recLevel": recLevel, "preLevel": preLevel, "run": run, "loop": loop, "trigger": trigger, "doneAction": doneAction, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True)
    @staticmethod
    def kr(inputArray: Input, bufnum: object = 0, offset: Input = 0, recLevel: Input = 1, preLevel: Input = 0, run: Input = 1, loop: Input = 1, trigger: Input = 1, doneAction: Input = 0) -> Signal:
        return make("RecordBuf", "kr", {"bufnum": bufnum, "offset": offset, "recLevel": recLevel, "preLevel": preLevel, "run": run, "loop": loop, "trigger": trigger, "doneAction": doneAction, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True)


class ReplaceOut(UGen):
    @staticmethod
    def ar(bus: Input, channelsArray: Input) -> Signal:
        return make("ReplaceOut", "ar", {"bus": bus, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray", needs={"channelsArray": "ar"})
    @staticmethod
    def kr(bus: Input, channelsArray: Input) -> Signal:
        return make("ReplaceOut", "kr", {"bus": bus, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray")


class Resonz(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, bwr: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Resonz", "ar", {"in_": in_, "freq": freq, "bwr": bwr}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, bwr: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Resonz", "kr", {"in_": in_, "freq": freq, "bwr": bwr}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Ringz(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Ringz", "ar", {"in_": in_, "freq": freq, "decaytime": decaytime}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, decaytime: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Ringz", "kr", {"in_": in_, "freq": freq, "decaytime": decaytime}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class Rotate2(UGen):
    @staticmethod
    def ar(x: Input, y: Input, pos: Input = 0) -> Signal:
        return make("Rotate2", "ar", {"x": x, "y": y, "pos": pos}, outputs=2, needs={"x": "ar", "y": "ar"})
    @staticmethod
    def kr(x: Input, y: Input, pos: Input = 0) -> Signal:
        return make("Rotate2", "kr", {"x": x, "y": y, "pos": pos}, outputs=2)


class RunningMax(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("RunningMax", "ar", {"in_": in_, "trig": trig}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("RunningMax", "kr", {"in_": in_, "trig": trig})


class RunningMin(UGen):
    @staticmethod
    def ar(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("RunningMin", "ar", {"in_": in_, "trig": trig}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, trig: Input = 0) -> Signal:
        return make("RunningMin", "kr", {"in_": in_, "trig": trig})


class SOS(UGen):
    @staticmethod
    def ar(in_: Input = 0, a0: Input = 0, a1: Input = 0, a2: Input = 0, b1: Input = 0, b2: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SOS", "ar", {"in_": in_, "a0": a0, "a1": a1, "a2": a2, "b1": b1, "b2": b2}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, a0: Input = 0, a1: Input = 0, a2: Input = 0, b1: Input = 0, b2: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SOS", "kr", {"in_": in_, "a0": a0, "a1": a1, "a2": a2, "b1": b1, "b2": b2}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class SampleDur(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("SampleDur", "ir", {})


class SampleRate(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("SampleRate", "ir", {})


class Sanitize(UGen):
    @staticmethod
    def ar(in_: Input = 0, replace: Input = 0) -> Signal:
        return make("Sanitize", "ar", {"in_": in_, "replace": replace}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, replace: Input = 0) -> Signal:
        return make("Sanitize", "kr", {"in_": in_, "replace": replace})


class Saw(UGen):
    @staticmethod
    def ar(freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Saw", "ar", {"freq": freq}).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Saw", "kr", {"freq": freq}).madd(mul, add)


class Schmidt(UGen):
    @staticmethod
    def ar(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Schmidt", "ar", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def kr(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Schmidt", "kr", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def ir(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Schmidt", "ir", {"in_": in_, "lo": lo, "hi": hi})


class ScopeOut(UGen):
    @staticmethod
    def ar(inputArray: Input, bufnum: object = 0) -> Signal:
        return make("ScopeOut", "ar", {"bufnum": bufnum, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True)
    @staticmethod
    def kr(inputArray: Input, bufnum: object = 0) -> Signal:
        return make("ScopeOut", "kr", {"bufnum": bufnum, "inputArray": inputArray}, spread="inputArray", buffers={"bufnum": "frames"}, writes=True)


class ScopeOut2(UGen):
    @staticmethod
    def ar(inputArray: Input, scopeNum: Input = 0, maxFrames: Input = 4096, scopeFrames: Input = 4096) -> Signal:
        return make("ScopeOut2", "ar", {"scopeNum": scopeNum, "maxFrames": maxFrames, "scopeFrames": scopeFrames, "inputArray": inputArray}, spread="inputArray")
    @staticmethod
    def kr(inputArray: Input, scopeNum: Input = 0, maxFrames: Input = 4096, scopeFrames: Input = 4096) -> Signal:
        return make("ScopeOut2", "kr", {"scopeNum": scopeNum, "maxFrames": maxFrames, "scopeFrames": scopeFrames, "inputArray": inputArray}, spread="inputArray")


class Select(UGen):
    @staticmethod
    def ar(which: Input, array: Input) -> Signal:
        return make("Select", "ar", {"which": which, "array": array}, spread="array", needs={"array": "ar"}, pure=True)
    @staticmethod
    def kr(which: Input, array: Input) -> Signal:
        return make("Select", "kr", {"which": which, "array": array}, spread="array", pure=True)


class SendTrig(UGen):
    @staticmethod
    def ar(in_: Input = 0, id: Input = 0, value: Input = 0) -> Signal:
        return make("SendTrig", "ar", {"in_": in_, "id": id, "value": value}, outputs=NONE, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0, id: Input = 0, value: Input = 0) -> Signal:
        return make("SendTrig", "kr", {"in_": in_, "id": id, "value": value}, outputs=NONE, needs={"in_": "kr"})


class SetResetFF(UGen):
    @staticmethod
    def ar(trig: Input = 0, reset: Input = 0) -> Signal:
        return make("SetResetFF", "ar", {"trig": trig, "reset": reset}, needs={"trig": "ar"})
    @staticmethod
    def kr(trig: Input = 0, reset: Input = 0) -> Signal:
        return make("SetResetFF", "kr", {"trig": trig, "reset": reset}, needs={"trig": "kr"})


class Shaper(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Shaper", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "shaper"}, channels=1, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Shaper", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "shaper"}, channels=1, pure=True).madd(mul, add)


class SinOsc(UGen):
    @staticmethod
    def ar(freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SinOsc", "ar", {"freq": freq, "phase": phase}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SinOsc", "kr", {"freq": freq, "phase": phase}, pure=True).madd(mul, add)


class SinOscFB(UGen):
    @staticmethod
    def ar(freq: Input = 440, feedback: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SinOscFB", "ar", {"freq": freq, "feedback": feedback}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, feedback: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SinOscFB", "kr", {"freq": freq, "feedback": feedback}, pure=True).madd(mul, add)


class Slew(UGen):
    @staticmethod
    def ar(in_: Input = 0, up: Input = 1, dn: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Slew", "ar", {"in_": in_, "up": up, "dn": dn}).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, up: Input = 1, dn: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return smoother("Slew", "kr", {"in_": in_, "up": up, "dn": dn}).madd(mul, add)


class Slope(UGen):
    @staticmethod
    def ar(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Slope", "ar", {"in_": in_}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Slope", "kr", {"in_": in_}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class SpecCentroid(UGen):
    @staticmethod
    def kr(buffer: Input) -> Signal:
        return make("SpecCentroid", "kr", {"buffer": buffer})


class SpecFlatness(UGen):
    @staticmethod
    def kr(buffer: Input) -> Signal:
        return make("SpecFlatness", "kr", {"buffer": buffer})


class SpecPcile(UGen):
    @staticmethod
    def kr(buffer: Input, fraction: Input = 0.5, interpolate: Input = 0, binout: Input = 0) -> Signal:
        return make("SpecPcile", "kr", {"buffer": buffer, "fraction": fraction, "interpolate": interpolate, "binout": binout})


class Spring(UGen):
    @staticmethod
    def ar(in_: Input = 0, spring: Input = 1, damp: Input = 0) -> Signal:
        return make("Spring", "ar", {"in_": in_, "spring": spring, "damp": damp})
    @staticmethod
    def kr(in_: Input = 0, spring: Input = 1, damp: Input = 0) -> Signal:
        return make("Spring", "kr", {"in_": in_, "spring": spring, "damp": damp})


class StandardL(UGen):
    @staticmethod
    def ar(freq: Input = 22050, k: Input = 1, xi: Input = 0.5, yi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("StandardL", "ar", {"freq": freq, "k": k, "xi": xi, "yi": yi}).madd(mul, add)


class StandardN(UGen):
    @staticmethod
    def ar(freq: Input = 22050, k: Input = 1, xi: Input = 0.5, yi: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("StandardN", "ar", {"freq": freq, "k": k, "xi": xi, "yi": yi}).madd(mul, add)


class Stepper(UGen):
    @staticmethod
    def ar(trig: Input = 0, reset: Input = 0, min: Input = 0, max: Input = 7, step: Input = 1, resetval: Input = 0) -> Signal:
        return make("Stepper", "ar", {"trig": trig, "reset": reset, "min": min, "max": max, "step": step, "resetval": resetval}, needs={"trig": "ar"})
    @staticmethod
    def kr(trig: Input = 0, reset: Input = 0, min: Input = 0, max: Input = 7, step: Input = 1, resetval: Input = 0) -> Signal:
        return make("Stepper", "kr", {"trig": trig, "reset": reset, "min": min, "max": max, "step": step, "resetval": resetval}, needs={"trig": "kr"})


class StereoConvolution2L(UGen):
    @staticmethod
    def ar(in_: Input, kernelL: object, kernelR: object, trigger: Input = 0, framesize: Input = 2048, crossfade: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("StereoConvolution2L", "ar", {"in_": in_, "kernelL": kernelL, "kernelR": kernelR, "trigger": trigger, "framesize": framesize, "crossfade": crossfade}, outputs=2, buffers={"kernelL": "frames", "kernelR": "frames"}).madd(mul, add)


class SubsampleOffset(UGen):
    @staticmethod
    def ir() -> Signal:
        return make("SubsampleOffset", "ir", {})


class Sweep(UGen):
    @staticmethod
    def ar(trig: Input = 0, rate: Input = 1) -> Signal:
        return make("Sweep", "ar", {"trig": trig, "rate": rate})
    @staticmethod
    def kr(trig: Input = 0, rate: Input = 1) -> Signal:
        return make("Sweep", "kr", {"trig": trig, "rate": rate})


class SyncSaw(UGen):
    @staticmethod
    def ar(syncFreq: Input = 440, sawFreq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SyncSaw", "ar", {"syncFreq": syncFreq, "sawFreq": sawFreq}, pure=True).madd(mul, add)
    @staticmethod
    def kr(syncFreq: Input = 440, sawFreq: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("SyncSaw", "kr", {"syncFreq": syncFreq, "sawFreq": sawFreq}, pure=True).madd(mul, add)


class T2A(UGen):
    @staticmethod
    def ar(in_: Input = 0, offset: Input = 0) -> Signal:
        return make("T2A", "ar", {"in_": in_, "offset": offset}, pure=True)


class T2K(UGen):
    @staticmethod
    def kr(in_: Input = 0) -> Signal:
        return make("T2K", "kr", {"in_": in_}, needs={"in_": "ar"}, pure=True)


class TBall(UGen):
    @staticmethod
    def ar(in_: Input = 0, g: Input = 10, damp: Input = 0, friction: Input = 0.01) -> Signal:
        return make("TBall", "ar", {"in_": in_, "g": g, "damp": damp, "friction": friction})
    @staticmethod
    def kr(in_: Input = 0, g: Input = 10, damp: Input = 0, friction: Input = 0.01) -> Signal:
        return make("TBall", "kr", {"in_": in_, "g": g, "damp": damp, "friction": friction})


class TDelay(UGen):
    @staticmethod
    def ar(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("TDelay", "ar", {"in_": in_, "dur": dur}, needs={"in_": "ar"}, unipolar=True)
    @staticmethod
    def kr(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("TDelay", "kr", {"in_": in_, "dur": dur}, needs={"in_": "kr"}, unipolar=True)


class TDuty(UGen):
    @staticmethod
    def ar(dur: Input = 1, reset: Input = 0, level: Input = 1, doneAction: Input = 0, gapFirst: Input = 0) -> Signal:
        return make("TDuty", "ar", {"dur": dur, "reset": reset, "doneAction": doneAction, "level": level, "gapFirst": gapFirst})
    @staticmethod
    def kr(dur: Input = 1, reset: Input = 0, level: Input = 1, doneAction: Input = 0, gapFirst: Input = 0) -> Signal:
        return make("TDuty", "kr", {"dur": dur, "reset": reset, "doneAction": doneAction, "level": level, "gapFirst": gapFirst})


class TExpRand(UGen):
    @staticmethod
    def ar(lo: Input = 0.01, hi: Input = 1, trig: Input = 0) -> Signal:
        return make("TExpRand", "ar", {"lo": lo, "hi": hi, "trig": trig})
    @staticmethod
    def kr(lo: Input = 0.01, hi: Input = 1, trig: Input = 0) -> Signal:
        return make("TExpRand", "kr", {"lo": lo, "hi": hi, "trig": trig})


class TGrains(UGen):
    @staticmethod
    def ar(numChannels: Input, trigger: Input = 0, bufnum: object = 0, rate: Input = 1, centerPos: Input = 0, dur: Input = 0.1, pan: Input = 0, amp: Input = 0.1, interp: Input = 4) -> Signal:
        return make("TGrains", "ar", {"trigger": trigger, "bufnum": bufnum, "rate": rate, "centerPos": centerPos, "dur": dur, "pan": pan, "amp": amp, "interp": interp}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=1)


class TIRand(UGen):
    @staticmethod
    def ar(lo: Input = 0, hi: Input = 127, trig: Input = 0) -> Signal:
        return make("TIRand", "ar", {"lo": lo, "hi": hi, "trig": trig})
    @staticmethod
    def kr(lo: Input = 0, hi: Input = 127, trig: Input = 0) -> Signal:
        return make("TIRand", "kr", {"lo": lo, "hi": hi, "trig": trig})


class TRand(UGen):
    @staticmethod
    def ar(lo: Input = 0, hi: Input = 1, trig: Input = 0) -> Signal:
        return make("TRand", "ar", {"lo": lo, "hi": hi, "trig": trig})
    @staticmethod
    def kr(lo: Input = 0, hi: Input = 1, trig: Input = 0) -> Signal:
        return make("TRand", "kr", {"lo": lo, "hi": hi, "trig": trig})


class TWindex(UGen):
    @staticmethod
    def ar(in_: Input, array: Input, normalize: Input = 0) -> Signal:
        return make("TWindex", "ar", {"in_": in_, "normalize": normalize, "array": array}, spread="array")
    @staticmethod
    def kr(in_: Input, array: Input, normalize: Input = 0) -> Signal:
        return make("TWindex", "kr", {"in_": in_, "normalize": normalize, "array": array}, spread="array")


class Timer(UGen):
    @staticmethod
    def ar(trig: Input = 0) -> Signal:
        return make("Timer", "ar", {"trig": trig}, needs={"trig": "ar"})
    @staticmethod
    def kr(trig: Input = 0) -> Signal:
        return make("Timer", "kr", {"trig": trig}, needs={"trig": "kr"})


class ToggleFF(UGen):
    @staticmethod
    def ar(trig: Input = 0) -> Signal:
        return make("ToggleFF", "ar", {"trig": trig})
    @staticmethod
    def kr(trig: Input = 0) -> Signal:
        return make("ToggleFF", "kr", {"trig": trig})


class Trig(UGen):
    @staticmethod
    def ar(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("Trig", "ar", {"in_": in_, "dur": dur}, unipolar=True)
    @staticmethod
    def kr(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("Trig", "kr", {"in_": in_, "dur": dur}, unipolar=True)


class Trig1(UGen):
    @staticmethod
    def ar(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("Trig1", "ar", {"in_": in_, "dur": dur}, unipolar=True)
    @staticmethod
    def kr(in_: Input = 0, dur: Input = 0.1) -> Signal:
        return make("Trig1", "kr", {"in_": in_, "dur": dur}, unipolar=True)


class TwoPole(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("TwoPole", "ar", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("TwoPole", "kr", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "kr"}, pure=True).madd(mul, add)


class TwoZero(UGen):
    @staticmethod
    def ar(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("TwoZero", "ar", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "ar"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(in_: Input = 0, freq: Input = 440, radius: Input = 0.8, mul: Input = 1, add: Input = 0) -> Signal:
        return make("TwoZero", "kr", {"in_": in_, "freq": freq, "radius": radius}, needs={"in_": "kr"}, pure=True).madd(mul, add)


@constructor
def Unpack1FFT(chain: Input, bufsize: Input, binindex: Input, whichmeasure: Input = 0) -> Signal:
    return make("Unpack1FFT", "dr", {"chain": chain, "bufsize": bufsize, "binindex": binindex, "whichmeasure": whichmeasure})


class VDiskIn(UGen):
    @staticmethod
    def ar(numChannels: Input, bufnum: object, rate: Input = 1, loop: Input = 0, sendID: Input = 0) -> Signal:
        return make("VDiskIn", "ar", {"bufnum": bufnum, "rate": rate, "loop": loop, "sendID": sendID}, outputs=numChannels, buffers={"bufnum": "frames"}, channels=-1)


class VOsc(UGen):
    @staticmethod
    def ar(bufpos: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VOsc", "ar", {"bufpos": bufpos, "freq": freq, "phase": phase}, buffers={"bufpos": "wavetable"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufpos: object, freq: Input = 440, phase: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VOsc", "kr", {"bufpos": bufpos, "freq": freq, "phase": phase}, buffers={"bufpos": "wavetable"}, pure=True).madd(mul, add)


class VOsc3(UGen):
    @staticmethod
    def ar(bufpos: object, freq1: Input = 110, freq2: Input = 220, freq3: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VOsc3", "ar", {"bufpos": bufpos, "freq1": freq1, "freq2": freq2, "freq3": freq3}, buffers={"bufpos": "wavetable"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufpos: object, freq1: Input = 110, freq2: Input = 220, freq3: Input = 440, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VOsc3", "kr", {"bufpos": bufpos, "freq1": freq1, "freq2": freq2, "freq3": freq3}, buffers={"bufpos": "wavetable"}, pure=True).madd(mul, add)


class VarSaw(UGen):
    @staticmethod
    def ar(freq: Input = 440, iphase: Input = 0, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VarSaw", "ar", {"freq": freq, "iphase": iphase, "width": width}, pure=True).madd(mul, add)
    @staticmethod
    def kr(freq: Input = 440, iphase: Input = 0, width: Input = 0.5, mul: Input = 1, add: Input = 0) -> Signal:
        return make("VarSaw", "kr", {"freq": freq, "iphase": iphase, "width": width}, pure=True).madd(mul, add)


class Vibrato(UGen):
    @staticmethod
    def ar(freq: Input = 440, rate: Input = 6, depth: Input = 0.02, delay: Input = 0, onset: Input = 0, rateVariation: Input = 0.04, depthVariation: Input = 0.1, iphase: Input = 0, trig: Input = 0) -> Signal:
        return make("Vibrato", "ar", {"freq": freq, "rate": rate, "depth": depth, "delay": delay, "onset": onset, "rateVariation": rateVariation, "depthVariation": depthVariation, "iphase": iphase, "trig": trig}, pure=True)
    @staticmethod
    def kr(freq: Input = 440, rate: Input = 6, depth: Input = 0.02, delay: Input = 0, onset: Input = 0, rateVariation: Input = 0.04, depthVariation: Input = 0.1, iphase: Input = 0, trig: Input = 0) -> Signal:
        return make("Vibrato", "kr", {"freq": freq, "rate": rate, "depth": depth, "delay": delay, "onset": onset, "rateVariation": rateVariation, "depthVariation": depthVariation, "iphase": iphase, "trig": trig}, pure=True)


class Warp1(UGen):
    @staticmethod
    def ar(numChannels: Input = 1, bufnum: object = 0, pointer: Input = 0, freqScale: Input = 1, windowSize: Input = 0.2, envbufnum: object = -1, overlaps: Input = 8, windowRandRatio: Input = 0, interp: Input = 1, mul: Input = 1, add: Input = 0) -> Signal:
        return make("Warp1", "ar", {"bufnum": bufnum, "pointer": pointer, "freqScale": freqScale, "windowSize": windowSize, "envbufnum": envbufnum, "overlaps": overlaps, "windowRandRatio": windowRandRatio, "interp": interp}, outputs=numChannels, buffers={"bufnum": "frames", "envbufnum": "frames"}, channels=-1).madd(mul, add)


class WhiteNoise(UGen):
    @staticmethod
    def ar(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("WhiteNoise", "ar", {})).madd(mul, add)
    @staticmethod
    def kr(mul: Input = 1, add: Input = 0) -> Signal:
        return one_for_each(mul, lambda: make("WhiteNoise", "kr", {})).madd(mul, add)


class Wrap(UGen):
    @staticmethod
    def ar(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Wrap", "ar", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def kr(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Wrap", "kr", {"in_": in_, "lo": lo, "hi": hi})
    @staticmethod
    def ir(in_: Input = 0, lo: Input = 0, hi: Input = 1) -> Signal:
        return make("Wrap", "ir", {"in_": in_, "lo": lo, "hi": hi})


class WrapIndex(UGen):
    @staticmethod
    def ar(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("WrapIndex", "ar", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)
    @staticmethod
    def kr(bufnum: object, in_: Input = 0, mul: Input = 1, add: Input = 0) -> Signal:
        return make("WrapIndex", "kr", {"bufnum": bufnum, "in_": in_}, buffers={"bufnum": "frames"}, pure=True).madd(mul, add)


class XFade2(UGen):
    @staticmethod
    def ar(inA: Input, inB: Input = 0, pan: Input = 0, level: Input = 1) -> Signal:
        return make("XFade2", "ar", {"inA": inA, "inB": inB, "pan": pan, "level": level}, needs={"inA": "ar", "inB": "ar"})
    @staticmethod
    def kr(inA: Input, inB: Input = 0, pan: Input = 0, level: Input = 1) -> Signal:
        return make("XFade2", "kr", {"inA": inA, "inB": inB, "pan": pan, "level": level})


class XLine(UGen):
    @staticmethod
    def ar(start: Input = 1, end: Input = 2, dur: Input = 1, mul: Input = 1, add: Input = 0, doneAction: Input = 0) -> Signal:
        return make("XLine", "ar", {"start": start, "end": end, "dur": dur, "doneAction": doneAction}).madd(mul, add)
    @staticmethod
    def kr(start: Input = 1, end: Input = 2, dur: Input = 1, mul: Input = 1, add: Input = 0, doneAction: Input = 0) -> Signal:
        return make("XLine", "kr", {"start": start, "end": end, "dur": dur, "doneAction": doneAction}).madd(mul, add)


class XOut(UGen):
    @staticmethod
    def ar(bus: Input, xfade: Input, channelsArray: Input) -> Signal:
        return make("XOut", "ar", {"bus": bus, "xfade": xfade, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray", needs={"channelsArray": "ar"})
    @staticmethod
    def kr(bus: Input, xfade: Input, channelsArray: Input) -> Signal:
        return make("XOut", "kr", {"bus": bus, "xfade": xfade, "channelsArray": channelsArray}, outputs=NONE, spread="channelsArray")


class ZeroCrossing(UGen):
    @staticmethod
    def ar(in_: Input = 0) -> Signal:
        return make("ZeroCrossing", "ar", {"in_": in_}, needs={"in_": "ar"})
    @staticmethod
    def kr(in_: Input = 0) -> Signal:
        return make("ZeroCrossing", "kr", {"in_": in_}, needs={"in_": "kr"})
