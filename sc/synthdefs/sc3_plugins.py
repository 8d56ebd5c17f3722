"""The unit generators of sc3-plugins, the usual extension, which many shared SynthDefs use."""

_NAMES = """
A2B ATSSynth AY Allpass1 Allpass2 AmplitudeMod AnalyseEvents2 ArneodoCoulletTresser ArrayMax
ArrayMin AtsAmp AtsBand AtsFreq AtsNoiSynth AtsNoise AtsParInfo AtsPartial AtsSynth AttackSlope
AudioMSG AverageOutput B2A B2Ster B2UHJ BBlockerBuf BFDecode1 BFEncode1 BFEncode2 BFEncodeSter
BFManipulate BLBufRd BMoog Balance BeatStatistics BinData BlitB3 BlitB3Saw BlitB3Square BlitB3Tri
Breakcore Brusselator BufGrain BufGrainB BufGrainBBF BufGrainBF BufGrainI BufGrainIBF BufMax BufMin
Cepstrum Chromagram CircleRamp Clipper4 Clipper8 Clockmus CombLP ComplexRes Concat Concat2 Coyote
Crest CrossoverDistortion CubicDelay DFM1 DNoiseRing DPW3Tri DPW4Saw DWGBowed DWGBowedSimple
DWGBowedStk DWGBowedTor DWGPlucked DWGPlucked2 DWGPluckedStiff DWGSoundBoard Dbrown2 DbufTag
Decimator DetaBlockerBuf Dfsm Dgauss DiodeRingMod Disintegrator DistanceB Dneuromodule Dominate
DoubleNestedAllpassC DoubleNestedAllpassL DoubleNestedAllpassN DoubleWell DoubleWell2 DoubleWell3
DriveNoise DrumTrack Dtag EnvDetect EnvFollow FFTComplexDev FFTCrest FFTDiffMags FFTFlux FFTFluxPos
FFTMKL FFTPeak FFTPhaseDev FFTPower FFTSlope FFTSpread FFTSubbandFlatness FFTSubbandPower FLoopBuf
FM7 FMGrain FMGrainB FMGrainBBF FMGrainBF FMGrainI FMGrainIBF FMHDecode1 FMHEncode0 FMHEncode1
FMHEncode2 FeatureSave Fhn2DC Fhn2DL Fhn2DN FhnTrig FincoSprottL FincoSprottM FincoSprottS
FitzHughNagumo FoaAsymmetry FoaDirectO FoaDirectX FoaDirectY FoaDirectZ FoaDominateX FoaDominateY
FoaDominateZ FoaFocusX FoaFocusY FoaFocusZ FoaNFC FoaPanB FoaPressX FoaPressY FoaPressZ FoaProximity
FoaPsychoShelf FoaPushX FoaPushY FoaPushZ FoaRotate FoaTilt FoaTumble FoaZoomX FoaZoomY FoaZoomZ
FrameCompare Friction Gammatone GaussClass GaussTrig Gbman2DC Gbman2DL Gbman2DN GbmanTrig Gendy4
Gendy5 Getenv GlitchBPF GlitchBRF GlitchHPF GlitchRHPF Goertzel GrainBufJ GrainFMJ GrainInJ
GrainSinJ GravityGrid GravityGrid2 GreyholeRaw HairCell Henon2DC Henon2DL Henon2DN HenonTrig
ICepstrum IIRFilter InGrain InGrainB InGrainBBF InGrainBF InGrainI InGrainIBF InsideOut Instruction
JPverbRaw KMeansRT KeyClarity KeyMode KmeansToBPSet1 LADSPA LFBrownNoise0 LFBrownNoise1
LFBrownNoise2 LPCAnalyzer LPCError LPCSynth LPCVals LPF1 LPF18 LPFVS6 LTI Latoocarfian2DC
Latoocarfian2DL Latoocarfian2DN LatoocarfianTrig ListTrig ListTrig2 Logger LoopBuf Lorenz2DC
Lorenz2DL Lorenz2DN LorenzTrig LotkaVolterra MarkovSynth MatchingP MatchingPResynth Max Maxamp
MdaPiano MeanTriggered Meddis MedianSeparation MedianTriggered MembraneCircle MembraneHexagon Metro
MonoGrain MonoGrainBF MoogLadder MoogVCF MovingAverage MovingSum MultiFilt NFC NHHall NL NL2 NLFiltC
NLFiltL NLFiltN NTube NearestN NeedleRect NestedAllpassC NestedAllpassL NestedAllpassN OSFold4
OSFold8 OSTrunc4 OSTrunc8 OSWrap4 OSWrap8 OnsetStatistics Oregonator OteyPiano OteyPianoStrings
OteySoundBoard PMHPF PMLPF PVInfo PVSynth PV_BinBufRd PV_BinDelay PV_BinFilter PV_BinPlayBuf
PV_BufRd PV_CommonMag PV_CommonMul PV_Compander PV_Cutoff PV_EvenBin PV_ExtractRepeat PV_Freeze
PV_FreqBuffer PV_Invert PV_MagBuffer PV_MagExp PV_MagGate PV_MagLog PV_MagMap PV_MagMinus
PV_MagMulAdd PV_MagScale PV_MagSmooth PV_MagSubtract PV_MaxMagN PV_MinMagN PV_Morph PV_NoiseSynthF
PV_NoiseSynthP PV_OddBin PV_PartialSynthF PV_PartialSynthP PV_PitchShift PV_PlayBuf PV_RecordBuf
PV_SoftWipe PV_SpectralEnhance PV_SpectralMap PV_Whiten PV_XFade PanX PeakEQ2 PeakEQ4 Perlin3
PermMod PermModArray PermModT PlaneTree PosRatio PrintVal ProximityB Push Qitch RLPFD RMEQ RMS
RMShelf RMShelf2 RosslerL SLOnset SMS SOMAreaWr SOMRd SOMTrain SVF SawDPW SensoryDissonance Sflute
Sieve1 SinGrain SinGrainB SinGrainBBF SinGrainBF SinGrainI SinGrainIBF SinTone SineShaper SkipNeedle
SmoothDecimator SoftClipAmp4 SoftClipAmp8 SoftClipper4 SoftClipper8 SortBuf SpectralEntropy Spreader
SpruceBudworm Squiz Standard2DC Standard2DL Standard2DN StandardTrig StkBandedWG StkBeeThree
StkBlowHole StkBowed StkClarinet StkFlute StkGlobals StkInst StkMandolin StkMesh2D StkModalBar
StkMoog StkPluck StkSaxofony StkShakers StkSitar StkStifKarp StkTubeBell StkVoicForm Streson Summer
SwitchDelay TALReverb TBetaRand TBrownRand TGaussRand TGrains2 TGrains3 TPV TTendency Tartini
TermanWang TextVU TrigAvg TwoTube UHJ2B VBAP VMScan2D VOSIM WAmp WalshHadamard WarpZ WaveLoss
WaveTerrain WaveletDaub WeaklyNonlinear WeaklyNonlinear2 WrapSummer Xover2
"""
SC3_PLUGINS = frozenset(_NAMES.split())
