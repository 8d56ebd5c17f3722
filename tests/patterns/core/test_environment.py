"""The state that a process shares, and calls that can be wrapped."""

import pytest

from scbridge.patterns.core.environment import Environment


def test_the_newest_open_bridge_is_current_and_then_the_one_before():
    environment = Environment()
    environment.open("first", 1)
    environment.open("second", 2)
    assert environment.opened(int) == [1, 2] and environment.current(str, "") == "second"
    environment.close("second", 2)
    assert environment.current(str, "") == "first"
    environment.close("first", 1)
    with pytest.raises(RuntimeError, match="open one"):
        environment.current(str, "open one")


def test_wrappers_nest_and_leave_the_call_as_it_was_even_after_an_error():
    environment = Environment()
    double = environment.wrappable(lambda n: 2 * n)
    with environment.wrapping(double, lambda proceed, n: proceed(n) + 1):
        with pytest.raises(KeyError), environment.wrapping(double, lambda proceed, n: -proceed(n)):
            assert double(n=3) == -7
            raise KeyError
        assert double(3) == 7
    assert double(3) == 6


def test_a_wrapper_that_answers_by_itself_hides_no_misspelt_argument():
    environment = Environment()

    @environment.wrappable
    def boot(*, driver=None):
        return "a new bridge"

    with environment.wrapping(boot, lambda proceed, **options: "the script's"):
        assert boot(driver="dummy") == "the script's"
        with pytest.raises(
            TypeError, match=r"boot\(\) got an unexpected keyword argument 'drvier'"
        ):
            boot(drvier="dummy")
