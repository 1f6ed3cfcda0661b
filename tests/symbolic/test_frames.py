import pytest
from numpy.testing import assert_allclose

from robogui.analysis.composition import Amount, Move, frame_after
from robogui.analysis.mobility import PRESETS, mobility
from robogui.errors import InputError
from robogui.model.units import DEGREE, METRE, MILLIMETRE, Units
from robogui.spatial.transforms import scaled
from robogui.symbolic import printing
from robogui.symbolic.frames import composed, mobility_working
from robogui.symbolic.tree import evaluate, walk

ORIGIN = [Amount.parse("0", METRE)] * 3


def moves(fixed, *steps):
    """From steps such as "Rz θ" and "Tx 2"."""
    return [
        Move(
            s[0] == "R",
            "xyz".index(s[1]),
            fixed,
            Amount.parse(s[3:], DEGREE if s[0] == "R" else METRE),
        )
        for s in steps
    ]


@pytest.mark.parametrize(("fixed", "product"), [(True, "Rx(φ)*Rz(θ)"), (False, "Rz(θ)*Rx(φ)")])
def test_the_product_is_written_in_the_right_order(fixed, product):
    formula = composed(moves(fixed, "Rz θ", "Rx φ"), ORIGIN, Units())[0]
    assert printing.text(formula.via) == product


def test_it_reads_as_in_a_textbook():
    T, p = composed(moves(False, "Rz q1", "Tx l1", "Rz q2", "Tx l2"), ORIGIN, Units())
    assert printing.text(p.right.args[0]) == "l1*cos(q1) + l2*cos(q1 + q2)"
    T, p = composed(moves(False, "Rz 90 - q", "Rx 90"), ORIGIN, Units())
    assert list(map(printing.text, T.right.rows[0])) == ["sin(q)", "0", "cos(q)", "0"]


def test_random_products_agree_with_the_numbers(rng):
    texts = {"R": ["a", "-b", "a + 30", "b/2 - 90", "25", "a - b"], "T": ["d", "0.3", "2*d - 0.1"]}
    values = {"a": 0.7, "b": -1.9, "d": 0.4}
    for _ in range(60):
        steps = [
            f"{k}{rng.choice([*'xyz'])} {rng.choice(texts[k])}" for k in rng.choice([*"RRT"], 5)
        ]
        chain = [moves(rng.random() < 0.5, step)[0] for step in steps]
        point = [Amount.parse(text, METRE) for text in texts["T"]]
        T = frame_after(chain, values)
        expected = scaled(T, 1000), 1000 * (T @ [0.4, 0.3, 0.7, 1])[:3, None]
        for formula, numbers in zip(
            composed(chain, point, Units(MILLIMETRE)), expected, strict=True
        ):
            symbols = [node for node in walk([formula.right]) if node.op == "symbol"]
            known = {node: (values | {"d": 400})[node.data.text] for node in symbols}
            error = evaluate(formula.right, known=known) - numbers
            assert_allclose(error[:, :-1], 0, atol=1e-3)
            assert_allclose(error[:, -1], 0, atol=0.3)


def test_a_product_too_long_to_read_is_refused():
    chain = moves(False, *(f"R{'xyz'[i % 3]} q{i}" for i in range(12)))
    with pytest.raises(InputError, match="terms"):
        composed(chain, ORIGIN, Units())


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("Stewart platform", "F = 6*(14 - 18 - 1) + 36 = 6"),
        ("Planar four-bar", "F = 3*(4 - 4 - 1) + 4 = 1"),
    ],
)
def test_grueblers_working(name, last):
    assert mobility_working(mobility(PRESETS[name]))[-1].text == last
