"""Small unit generators, written straight in LLVM's language."""

from llvmlite import ir

from scbridge.sc import osc
from scbridge.sc.plugins import codegen
from scbridge.sc.plugins.abi import TableField, UnitField
from scbridge.sc.plugins.ir import (
    BYTE,
    INT,
    LONG,
    NULL,
    POINTER,
    VOID,
    FunctionWriter,
    plugin_module,
    variable,
)
from scbridge.sc.synthdefs.graph_writer import AUDIO, CONTROL, GraphWriter
from support.servers import wait_until

FLOAT = ir.FloatType()
FAULT = 7


def sine_unit(name, target, gain=1.0, function="sinf", modules=()):
    """Object code for a unit at control rate that gives `gain` times the sine of its input.

    It reports FAULT if that is negative. `modules` may define another `function`.
    """
    module = plugin_module(target.server_type)
    table = variable(module, NULL)

    calc = FunctionWriter(module, "calc", VOID, POINTER, INT)
    unit, build = calc.arguments[0], calc.builder
    source = calc.field(calc.field(calc.field(unit, UnitField.INPUTS), 0), 0, FLOAT)
    result = build.fmul(calc.call(function, FLOAT, source), FLOAT(gain))
    build.store(result, calc.address(calc.field(calc.field(unit, UnitField.OUTPUTS), 0), 0, FLOAT))
    with build.if_then(build.fcmp_ordered("<", result, FLOAT(0))):
        calc.call("report_fault", VOID, build.load(table), unit, FAULT)
    calc.finish()

    start = FunctionWriter(module, "start", VOID, POINTER)
    (unit,) = start.arguments
    start.builder.store(start.value(calc), start.address(unit, UnitField.CALC, POINTER))
    start.call(start.value(calc), VOID, unit, 1)
    start.finish()

    load = FunctionWriter(module, "load", VOID, POINTER)
    load.builder.store(load.arguments[0], table)
    define = load.field(load.arguments[0], TableField.DEFINE_UNIT)
    load.call(define, BYTE, name, LONG(int(UnitField.SIZE)), start, NULL, 0)
    load.finish()
    return codegen.compile_ir([str(module), codegen.fault_reporter_ir(name), *modules], target)


def synthdef(unit, value):
    """Puts the unit's answer to `value` on the first output, and sends it to /answer."""
    graph = GraphWriter()
    answer = graph.add(unit, CONTROL, value)
    graph.add("Out", AUDIO, 0, graph.add("K2A", AUDIO, answer), outputs=0)
    graph.reply(CONTROL, 1, "/answer", answer)
    graph.free_after(0.01)
    return graph.compile(f"{unit}_{value}")


def start(server, unit, value):
    """Load a SynthDef around `unit`, and return the message that starts it."""
    server.load_synthdef(name := f"{unit}_{value}", synthdef(unit, value))
    return osc.message("/s_new", name, server.nodes.take(), osc.HEAD, server.root)


def live_answer(server, unit, value):
    answers = []
    server.listen("/answer", answers.append)
    server.do([start(server, unit, value)])
    return wait_until(lambda: answers)[0][2]


def large_synthdef(name):
    """Too large for a datagram, so that it goes by file."""
    graph = GraphWriter()
    for _ in range(2500):
        graph.add("SinOsc", CONTROL, 1, 0)
    return graph.compile(name)
