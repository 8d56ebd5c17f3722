/* The functions of function_speed.py as scsynth plugins, as one would write them in C.

   The state is double precision, as in Python, and stays in local variables through a block.
   What depends only on the controls is worked out once a block. */
#include <math.h>
#include <string.h>

#include "SC_PlugIn.h"

static InterfaceTable *ft;

struct PeerRpm : Unit {
    double phase, power, curvature, last, second, third;
};

/* Inputs: freq, beta, morph, k. */
static void PeerRpm_next(PeerRpm *unit, int frames)
{
    float *out = OUT(0);
    const double omega = 2 * M_PI * IN0(0) * SAMPLEDUR, beta = IN0(1), morph = IN0(2), k = IN0(3);
    double phase = unit->phase, power = unit->power, curvature = unit->curvature;
    double last = unit->last, second = unit->second, third = unit->third;
    for (int i = 0; i < frames; i++) {
        double bend = last - 2 * second + third;
        curvature += 0.001 * (bend * bend - curvature);
        bend /= sqrt(curvature > 1e-6 ? curvature : 1e-6);
        phase += omega * (1 + k * bend * bend);

        double mean_square = 0.5 * (last * last + second * second);
        power += 0.001 * (mean_square - power);
        double level = power > 0.01 ? power : 0.01;
        double saw = 0.25 * (last + second) / sqrt(level);
        double square = 0.5 - 0.5 * mean_square / level;

        third = second;
        second = last;
        out[i] = last = sin(phase + beta * ((1 - morph) * saw + morph * square));
    }
    unit->phase = phase, unit->power = power, unit->curvature = curvature;
    unit->last = last, unit->second = second, unit->third = third;
}

static void PeerRpm_Ctor(PeerRpm *unit)
{
    unit->phase = unit->last = unit->second = unit->third = 0;
    unit->power = 0.5, unit->curvature = 0.01;
    SETCALC(PeerRpm_next);
    OUT0(0) = 0;
}

struct PeerLadder : Unit {
    double stages[4];
};

/* Inputs: the signal, cutoff, resonance. */
template <bool saturates> static void PeerLadder_next(PeerLadder *unit, int frames)
{
    const float *in = IN(0);
    float *out = OUT(0);
    const double gain = 1 - exp(-2 * M_PI * IN0(1) * SAMPLEDUR), feedback = 4.0 * IN0(2);
    double a = unit->stages[0], b = unit->stages[1], c = unit->stages[2], d = unit->stages[3];
    for (int i = 0; i < frames; i++) {
        const double driven = in[i] - feedback * d;
        a += gain * ((saturates ? tanh(driven) : driven) - a);
        b += gain * (a - b);
        c += gain * (b - c);
        d += gain * (c - d);
        out[i] = d;
    }
    unit->stages[0] = a, unit->stages[1] = b, unit->stages[2] = c, unit->stages[3] = d;
}

template <bool saturates> static void PeerLadder_Ctor(PeerLadder *unit)
{
    memset(unit->stages, 0, sizeof unit->stages);
    SETCALC(PeerLadder_next<saturates>);
    OUT0(0) = 0;
}

PluginLoad(Peers)
{
    ft = inTable;
    DefineSimpleUnit(PeerRpm);
    ft->fDefineUnit("PeerLadder", sizeof(PeerLadder), (UnitCtorFunc)PeerLadder_Ctor<true>, 0, 0);
    ft->fDefineUnit("PeerLinearLadder", sizeof(PeerLadder), (UnitCtorFunc)PeerLadder_Ctor<false>, 0, 0);
}
