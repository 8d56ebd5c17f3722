import pytest

from scbridge.sc.allocators import NodeNumbers, Pool
from scbridge.sc.errors import LimitError


def test_nodes_cycle_and_skip_live_ones():
    nodes = NodeNumbers(range(10, 14))
    assert [nodes.take() for _ in range(3)] == [10, 11, 12]
    nodes.give_back(11)
    assert [nodes.take(), nodes.take()] == [13, 11]
    with pytest.raises(LimitError, match="-n"):
        nodes.take()


def test_runs_are_consecutive_across_shares():
    pool = Pool("buses", "-a", range(8, 11))
    pool.add(range(5, 8))
    assert pool.take(5) == 5
    with pytest.raises(LimitError, match="-a"):
        pool.take(2)


def test_unused_numbers_go_out_before_those_given_back():
    pool = Pool("buses", "-a", range(4))
    pool.give_back(pool.take(2), 2)
    assert pool.spare == 4
    assert [pool.take() for _ in range(4)] == [2, 3, 0, 1]


def test_a_number_from_before_a_reset_is_harmless():
    pool = Pool("buses", "-a", range(2))
    old = pool.take(2)
    pool.reset()
    pool.add(range(2))
    new = pool.take(2)
    pool.give_back(old, 2)
    assert (new, pool.spare) == (old, 0)
    pool.give_back(new, 2)
    assert pool.spare == 2
