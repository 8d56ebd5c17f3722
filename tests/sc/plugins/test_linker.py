"""Random programs are linked, loaded by the system's own loader, and must give the right sum."""

import ctypes
import itertools
import platform
import struct
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple

import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from scbridge.sc.plugins import codegen, generated
from scbridge.sc.plugins.elf import LinkError, imports_of
from scbridge.sc.plugins.linker import link
from scbridge.sc.plugins.target import PORTABLE, host_target
from scbridge.sc.score import Score
from support.arm64 import arm64_scsynth
from support.plugins import sine_unit, start
from support.tools import require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="libraries are linked for Linux")


def seeded(examples):
    unhurried = {"deadline": None, "suppress_health_check": list(HealthCheck)}
    return settings(max_examples=examples, derandomize=True, database=None, **unhurried)


class Term(NamedTuple):
    """An item of an array, which the program reads, passes through a function, and adds up."""

    kind: str
    storage: str
    length: int
    alignment: int
    value: int
    by_pointer: bool
    function: str
    by_function_pointer: bool

    @property
    def result(self):
        stored = 0 if self.storage == "zeros" else self.value
        return (stored + (self.storage != "constant")) * (2 if self.function == "twice" else 1)


programs = st.lists(
    st.builds(
        Term,
        st.sampled_from(["i8", "i16", "i32", "i64", "i128"]),
        st.sampled_from(["constant", "data", "zeros"]),
        st.sampled_from([1, 2, 7, 300, 5000, 70000]),
        st.sampled_from([16, 32, 64, 4096]),
        st.integers(1, 100),
        st.booleans(),
        st.sampled_from(["twice", "roundf", "nearbyintf", "truncf"]),
        st.booleans(),
    ),
    max_size=10,
)


def program_ir(terms, entry):
    """Volatile accesses keep the optimiser from working the sum out, and the addresses with it."""
    top = [f"declare float @{name}(float) nobuiltin" for name in ("roundf", "nearbyintf", "truncf")]
    top += ["define float @twice(float %x) noinline { %y = fadd float %x, %x\nret float %y }"]
    body, total = [], "0.0"
    for n, term in enumerate(terms):
        kind, padding = term.kind, f"[{term.length} x {term.kind}]"
        whole = f"{{ {padding}, {kind} }}"
        content = f"{{ {padding} zeroinitializer, {kind} {term.value} }}"
        content = "zeroinitializer" if term.storage == "zeros" else content
        storage = "constant" if term.storage == "constant" else "global"
        item, callee = f"getelementptr ({whole}, ptr @a{n}, i32 0, i32 1)", f"@{term.function}"
        top += [f"@a{n} = {storage} {whole} {content}, align {term.alignment}"]
        top += [f"@p{n} = {storage} ptr {item}", f"@f{n} = {storage} ptr {callee}"]
        if term.by_pointer:
            body, item = [*body, f"%p{n} = load volatile ptr, ptr @p{n}"], f"%p{n}"
        if term.by_function_pointer:
            body, callee = [*body, f"%f{n} = load volatile ptr, ptr @f{n}"], f"%f{n}"
        if storage == "global":
            body += [f"%old{n} = load volatile {kind}, ptr {item}"]
            body += [
                f"%new{n} = add {kind} %old{n}, 1",
                f"store volatile {kind} %new{n}, ptr {item}",
            ]
        body += [f"%v{n} = load volatile {kind}, ptr {item}"]
        if storage == "global":
            body += [f"store volatile {kind} %old{n}, ptr {item}"]
        body += [f"%b{n} = {'bitcast' if kind == 'i8' else 'trunc'} {kind} %v{n} to i8"]
        body += [f"%x{n} = uitofp i8 %b{n} to float", f"%y{n} = call float {callee}(float %x{n})"]
        body, total = [*body, f"%s{n} = fadd float {total}, %y{n}"], f"%s{n}"
    return "\n".join([*top, f"define float @{entry}(float) {{", *body, f"ret float {total}", "}"])


@pytest.fixture
def opened(tmp_path):
    paths = (tmp_path / f"{number}.so" for number in itertools.count())

    def opened(library):
        (path := next(paths)).write_bytes(library)
        return ctypes.CDLL(str(path))

    return opened


@seeded(60)
@given(programs, st.booleans())
def test_programs_give_their_sum_on_this_machine(opened, terms, portable):
    target = PORTABLE[platform.machine()] if portable else host_target()
    code = codegen.compile_ir([program_ir(terms, "load")], target)
    function = opened(link(code, ["load"])).load
    function.restype = ctypes.c_float
    assert function() == sum(term.result for term in terms)


@pytest.mark.arm64
def test_programs_give_their_sum_on_arm64(closing):
    score, sums = closing(Score(48000, 1, arm64_scsynth())), []

    @seeded(150)
    @given(programs)
    def add(terms):
        name, module = f"unit{len(sums)}", program_ir(terms, "sum")
        score.load_plugin(name, sine_unit(name, score.native_target, 2**-12, "sum", [module]))
        score.send(len(sums) / 50, [start(score, name, 0.0)])
        sums.append(sum(term.result for term in terms))

    add()
    samples = soundfile.read(score.render(len(sums) / 50))[0]
    assert (samples[200::960][: len(sums)] * 2**12).tolist() == sums


@seeded(20)
@given(programs, st.sampled_from(sorted(PORTABLE)))
def test_no_page_is_both_writable_and_executable(terms, machine):
    code = codegen.compile_ir([program_ir(terms, "load")], PORTABLE[machine])
    library = link(code, ["load"])
    assert library == link(code, ["load"])
    first, second, _, stack = struct.iter_unpack("<IIQQ8xQQQ", library[64 : 64 + 4 * 56])
    assert [first[1], second[1], stack[1]] == [5, 6, 6]
    _, _, offset, address, size, _, page = second
    assert offset % page == address % page and offset + size == len(library)
    assert (first[5] - 1) // page < address // page


@pytest.fixture(scope="module")
def loaders():
    texts = {machine: generated.loader(machine, 0, read_only=True) for machine in PORTABLE}
    return [codegen.compile_ir([text], PORTABLE[machine]) for machine, text in texts.items()]


def test_binutils_finds_nothing_wrong(loaders, tmp_path):
    require("readelf")
    for code in loaders:
        (tmp_path / "loader.so").write_bytes(link(code))
        command = ["readelf", "--all", "--use-dynamic", "--wide", tmp_path / "loader.so"]
        report = subprocess.run(command, capture_output=True, text=True, check=True)
        assert not report.stderr and "dlopen" in imports_of(code)
        assert all(name in report.stdout for name in (*imports_of(code), "api_version"))


@seeded(400)
@given(st.data())
def test_damaged_code_raises_nothing_but_a_link_error(loaders, data):
    code = bytearray(data.draw(st.sampled_from(loaders)))
    chance = data.draw(st.randoms(use_true_random=False))
    for _ in range(chance.randint(1, 6)):
        code[chance.randrange(len(code))] = chance.randrange(256)
    with suppress(LinkError):
        assert link(bytes(code)).startswith(b"\x7fELF")
    with pytest.raises(LinkError):
        link(bytes(code[: chance.randrange(len(code) // 2)]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("define void @api_version() { ret void }", "does not define load"),
        (
            "@own = thread_local global i32 1\ndefine ptr @load() { ret ptr @own }",
            "cannot have a section",
        ),
    ],
)
def test_what_cannot_be_linked_is_named(text, cause):
    with pytest.raises(LinkError, match=cause):
        link(codegen.compile_ir([text], PORTABLE["x86_64"]), ["load"])
