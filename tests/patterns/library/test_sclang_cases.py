"""160 patterns, and what sclang 3.13 gave for each."""

import json
from pathlib import Path

import pytest

from support.patterns import agree, evaluate

LINES = Path(__file__).with_name("sclang_cases.jsonl").read_text().splitlines()
CASES = [json.loads(line) for line in LINES]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_gives_what_sclang_gave(case):
    got = evaluate(case["python"], case["kind"], case["take"])
    assert agree(got, case["expected"], typed=case["kind"] == "values"), got


def test_repr_reads_back_as_the_same_pattern():
    from scbridge.patterns.proxies.equality import same
    from support.patterns import build

    for case in CASES:
        if "lambda" not in case["python"]:
            pattern = build(case["python"])
            assert same(build(repr(pattern)), pattern), repr(pattern)
