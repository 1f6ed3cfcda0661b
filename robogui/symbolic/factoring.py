"""Factors of a polynomial in which sin² + cos² = 1 may have hidden them.

A factor that is free of some symbol divides the coefficient of every power of that symbol. Those
coefficients are short, so they are factored instead, and each guess is tried by exact division.
"""

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from robogui.symbolic.chain import Chain
from robogui.symbolic.polynomial import Poly, TooLong, mask, powers, unit

_LONGEST = 16  # terms in what SymPy is asked to factor: its time grows steeply
_BUDGET = 300_000  # products of terms; past it, what is left stays as one factor


def factorise(chain: Chain, poly: Poly) -> tuple[int | Fraction, Counter[Poly]]:
    """A number and the factors with their exponents, which multiply to `poly`."""
    ring, factors = poly.ring, Counter[Poly]()
    spare, ring.budget = ring.budget, _BUDGET
    with contextlib.suppress(TooLong):
        poly = _draw_out(poly, _plain_factors(chain, poly), factors)
        guessing = True
        while guessing and poly.length > 1:
            before = poly
            for guess in _guesses(chain, poly):
                poly = _draw_out(poly, [guess], factors)
                if poly is not before:
                    break
            guessing = poly is not before
    ring.budget = spare
    scale, rest = _normalised(chain, poly)
    if rest.used:
        factors[rest] += 1
    return scale, factors


def _normalised(chain: Chain, poly: Poly) -> tuple[int | Fraction, Poly]:
    """A scale, and the rest: with a smallest coefficient of 1, and mostly positive as printed."""
    short = chain.shorten(poly).terms
    balance = (
        sum(1 if k > 0 else -1 for k in short.values()) or short[min(short, key=_first_symbol)]
    )
    scale = min(map(abs, short.values())) * (1 if balance > 0 else -1)
    if any(k % scale for k in short.values()):
        scale = 1 if scale > 0 else -1
    return scale, Poly(poly.ring, {m: _quotient(k, scale) for m, k in poly.terms.items()})


def _first_symbol(monomial: int) -> list[int]:
    return [index for index, _ in powers(monomial)]


def _quotient(top: int | Fraction, bottom: int | Fraction) -> int | Fraction:
    return top // bottom if top % bottom == 0 else Fraction(top, bottom)


def _plain_factors(chain: Chain, poly: Poly) -> list[Poly]:
    """Single symbols, with the cosine and sine of every sum of parallel angles."""
    circles = {i for i in poly.used if poly.ring.squared_sines >> 8 * (i + 1) & 255}
    indices = sorted(poly.used | {i + 1 for i in circles})
    singles = [Poly(poly.ring, {unit(i): 1}) for i in indices]
    sums = [
        _normalised(chain, run.seen_from(0, part))[1]
        for run in chain.runs
        for start, end in itertools.combinations(range(1, len(run.links) + 1), 2)
        for part in run.angle(start, end)
    ]
    return singles + sums


def _draw_out(poly: Poly, guesses: list[Poly], factors: Counter[Poly]) -> Poly:
    """What is left of `poly` when the guesses that divide it have been moved to `factors`."""
    found: Counter[Poly] = Counter()
    for guess in guesses:
        while guess.used and (quotient := divide(poly, guess)) is not None:
            poly = quotient
            found[guess] += 1
    factors += found
    return poly


def _guesses(chain: Chain, poly: Poly) -> Iterator[Poly]:
    parts = [min(poly.collect(mask([i])).values(), key=lambda part: part.length) for i in poly.used]
    for part in [*sorted(set(parts), key=lambda part: (part.length, min(part.terms))), poly]:
        part = _draw_out(part, _plain_factors(chain, part), Counter())
        short = chain.shorten(part)
        if 1 < short.length <= _LONGEST:
            for guess in _polynomial_factors(short):
                for run in chain.runs:
                    guess = run.seen_from(0, guess)
                yield _normalised(chain, guess)[1]


def _polynomial_factors(poly: Poly) -> list[Poly]:
    """With cosines and sines taken for independent symbols."""
    # Linear in some symbol, with one term for its coefficient, it has no factor but monomials.
    if any(p.length == 1 and i not in p.used for i in poly.used for p in [poly.partial(i)]):
        return [poly]
    from sympy.polys.domains import QQ
    from sympy.polys.rings import ring

    used = sorted(poly.used)
    polynomials = ring([f"x{i}" for i in used], QQ)[0]
    terms = {
        tuple(m >> 8 * i & 255 for i in used): QQ(k.numerator, k.denominator)
        for m, k in poly.terms.items()
    }
    return [
        Poly(
            poly.ring,
            {
                sum(e * unit(i) for i, e in zip(used, exponents, strict=True)): _quotient(
                    int(k.numerator), int(k.denominator)
                )
                for exponents, k in factor.items()
            },
        )
        for factor, _ in polynomials(terms).factor_list()[1]
    ]


def divide(top: Poly, bottom: Poly) -> Poly | None:
    """The exact quotient, if there is one."""
    ring = top.ring
    # As with complex numbers, conjugates clear the divisor of sines; long division then works.
    while sines := [i for i in bottom.used if ring.squared_sines >> 8 * i & 255]:
        flipped = {m: -k if m & unit(sines[0]) else k for m, k in bottom.terms.items()}
        top, bottom = top * Poly(ring, flipped), bottom * Poly(ring, flipped)
    lead = max(bottom.terms)
    borrows = mask(range(len(ring.generators))) // 255 * 128
    rest, quotient = dict(top.terms), {}
    while rest:
        monomial = max(rest)
        if ((monomial | borrows) - lead) & borrows != borrows:
            return None
        ring.budget -= len(rest) // 20
        if ring.budget < 0:
            raise TooLong
        k = quotient[monomial - lead] = _quotient(rest[monomial], bottom.terms[lead])
        for other, j in bottom.terms.items():
            key = monomial - lead + other
            rest[key] = rest.get(key, 0) - k * j
            if not rest[key]:
                del rest[key]
    return Poly(ring, quotient)
