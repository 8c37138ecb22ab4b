"""How a typed answer is read and judged, whatever the exercise."""

from decimal import Decimal

import pytest

from reliability_lib.teaching import answers
from reliability_lib.teaching.exercise import Numeric, Prediction, between, exercise


@pytest.mark.parametrize(
    "text",
    [
        *("4.5e-4", "4,5E-04", "4.5×10^-4", "4.5 x 10^(-4)", "4.5*10**-4", "4.5×10⁻⁴", ".00045"),
        *("４．５ｅ－４", "0,00045", "0.045 %", "μ = 4.5e−4", "≈ 4.5e-4 kN", "4.5e-4kN", "45e-5"),
        *("'4.5e-4", '"4.5e-4"', r"$4.5\times10^{-4}$", "about 4.5e-4 kN.", "約４．５ｅ－４。"),
    ],
)
def test_a_number_as_people_type_it(text):
    assert answers.number(text, "kN") == Decimal("0.00045")


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 234", 1234), ("10²", 100), ("0,125", 0.125)],
)
def test_grouped_digits(text, value):
    assert answers.number(text) == Decimal(value)


@pytest.mark.parametrize(
    "text", ["", "1/2", "2+2", "3²", "12 N", "1.2.3", "1,2,3", "nan", "1e999", "24,200", "1" * 300]
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(ValueError, match="answer"):
        answers.number(text, "kN")


@pytest.mark.parametrize("text", ["(1.1, 1.35)", "1.1,1.35", "1,1; 1,35", "1,1, 1,35", "'1.1 1.35"])
def test_several_numbers(text):
    assert answers.several(text, ("a", "b")) == [1.1, 1.35]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("γ_Q = 1,5, γ_G = 1,35", ("gamma_G", "gamma_Q")),
        ("Q: 1.5 G: 1.35", ("gamma_G", "gamma_Q")),
        ("{'eta_star': 1.5, 'xi': 1.35}", ("xi", "eta_star")),
        ("η* = 1.5; 1.35", ("xi", "eta_star")),
        ("timber 1.5, steel 1.35", ("steel", "timber")),
        ("t = 1.5, s = 1.35", ("steel", "timber")),
        ("a = 1.35, b = 1.5", ("steel", "timber")),
        ("γ = 1.35, γ = 1.5", ("gamma_G", "gamma_Q")),
    ],
)
def test_a_label_that_fits_one_name_outranks_the_order(text, names):
    assert answers.several(text, names) == [1.35, 1.5]


@pytest.mark.parametrize("text", ["(1,990, 22,990)", "1,990 22,990", "1 990; 22,990"])
def test_a_designs_thousands_are_told_from_the_sizes_that_are_expected(text):
    assert answers.several(text, ("a", "b"), like=lambda: (900, 9000)) == [1990, 22990]
    with pytest.raises(answers.Ambiguous):
        answers.several(text, ("a", "b"))


@pytest.mark.parametrize(
    ("value", "rounds"), [(0.64, False), (0.96, True), (1.4, True), (1.6, False)]
)
def test_what_is_1_to_one_figure(value, rounds):
    assert answers.rounds_to(value, Decimal(1)) == rounds


@exercise(x=between(1234.0, 1000, 2000, 100))
def echo(x):
    slips = {"inside": x * 1.006, "double": 2 * x, "twin": 3 * x, "other twin": 3.004 * x}
    mistakes = {name: lambda value=value: value for name, value in slips.items()}
    return Numeric(lambda: x, "moral", mistakes, also=[lambda: 1.05 * x], question=f"{x:g}?")


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        *((right, "Right.") for right in (1234, 1230, 1240, "1,234", "1.23e3", 1296, 1300)),
        (1200, "Nearly."),
        (1000, "Nearly."),
        ("1200.0", "It is close"),
        (1241.4, "inside"),
        (2468, "double"),
        (2500, "double"),
        (2000, "too high"),
        (3702, "Not yet. twin"),
        (3704, "too high"),
        (0, "too low"),
    ],
)
def test_the_reply(answer, reply):
    assert reply in repr(echo.check(answer))


def test_other_givens_change_the_question_and_the_check():
    other = echo.with_givens(x=1900)
    assert other.asked() == "1900? Give three significant figures." and other.key() == "1900"
    assert other.check(1900).correct and not other.check(1234).correct
    with pytest.raises(ValueError, match="given must be one of x"):
        echo.with_givens(y=1)


def test_the_list_of_options_does_not_tell_the_answer():
    guess = Prediction(lambda: "none", {"none": "", "less": "", "same": ""})
    assert "less, none, same" in guess.check("?").message


def test_zero_with_a_huge_power_is_only_wrong():
    assert echo.check("0e500").correct is False
