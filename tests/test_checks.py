import math
import re

import numpy as np
import pytest

from reliability_lib import checks


def test_good_values_come_back_as_plain_numbers():
    assert checks.number("x", np.array(2), 1, 3) == 2.0
    assert [checks.number("x", end, 1, 3, closed=True) for end in (1, 3)] == [1, 3]
    assert (checks.positive("x", 1e-300), checks.non_negative("x", 0)) == (1e-300, 0)
    assert checks.probability("x", 0.999) == 0.999
    assert [checks.whole("x", n, 2, 1e5) for n in (2, 1e5)] == [2, 100_000]
    assert type(checks.whole("x", 0.0)) is int and type(checks.number("x", -1)) is float
    assert checks.one_of("x", "b", ("a", "b")) == "b"
    array = checks.numbers("x", [[1, 3]], 1, 3, closed=True)
    assert array.dtype == float and array.tolist() == [[1, 3]]
    assert checks.numbers("x", []).size == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: checks.number("x", 1, 1, 3), "a number in (1, 3), not 1.0"),
        (lambda: checks.number("x", 3, 1, 3), "a number in (1, 3), not 3.0"),
        (lambda: checks.number("x", 4, 1, 3, closed=True), "a number in [1, 3], not 4.0"),
        (lambda: checks.number("x", math.inf, closed=True), "a number in (-inf, inf), not inf"),
        (lambda: checks.number("x", math.nan), "a number in (-inf, inf), not nan"),
        (lambda: checks.number("x", value=True), "a number in (-inf, inf), not True"),
        (lambda: checks.number("x", "1"), "a number in (-inf, inf), not '1'"),
        (lambda: checks.number("x", np.ones(1)), "a number in (-inf, inf), not array"),
        (lambda: checks.numbers("x", [2, 1], 1, 3), "a number in (1, 3), not 1.0"),
        (lambda: checks.numbers("x", [2, 3], 1, 3), "a number in (1, 3), not 3.0"),
        (lambda: checks.numbers("x", ["2"]), "numbers in (-inf, inf): ['2']"),
        (lambda: checks.positive("x", 0), "a number in (0, inf), not 0.0"),
        (lambda: checks.non_negative("x", -1), "a number in [0, inf), not -1.0"),
        (lambda: checks.probability("x", 1), "a number in (0, 1), not 1.0"),
        (lambda: checks.whole("x", -1), "a whole number of at least 0, not -1"),
        (lambda: checks.whole("x", 1.5), "a whole number of at least 0, not 1.5"),
        (lambda: checks.whole("x", math.inf), "a whole number of at least 0, not inf"),
        (lambda: checks.whole("x", value=True), "a whole number of at least 0, not True"),
        (lambda: checks.whole("x", 6, 1, 5), "a whole number from 1 to 5, not 6"),
        (lambda: checks.one_of("x", "c", ("a", "b")), "one of a, b; not 'c'"),
        (lambda: checks.one_of("x", ["a"], {"a"}), "one of a; not ['a']"),
    ],
)
def test_a_refusal_names_the_argument_its_range_and_the_value(call, message):
    with pytest.raises(ValueError, match=re.escape(f"x must be {message}")):
        call()
