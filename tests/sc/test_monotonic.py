from scbridge.sc.monotonic import monotonic


def test_the_clock_moves_in_steps_far_below_a_millisecond():
    def step():
        before = monotonic()
        while (now := monotonic()) == before:
            pass
        return now - before

    assert 0 < min(step() for _ in range(20)) < 1e-4
