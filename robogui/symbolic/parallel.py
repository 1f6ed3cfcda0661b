"""Runs of parallel axes, whose angles add: c₂c₃ − s₂s₃ is c₂₃."""

from collections.abc import Callable, Sequence

from robogui.symbolic.polynomial import Poly, Ring, mask, powers, total

Circle = tuple[Poly, Poly]  # an angle's cosine and sine
SignedLinks = tuple[tuple[int, int], ...]  # (link, ±1): an angle as a sum of links' angles


class ParallelAxes:
    """m axes in a row part m + 1 frames, and there is an angle between any two of those.

    The angles from any one frame to all others are a basis in which a polynomial is unique. Which
    is shortest depends on the term: c₂c₂₃ is best seen from frame 1, c₃ from frame 2.
    """

    def __init__(
        self, ring: Ring, links: SignedLinks, make: Callable[[SignedLinks], Circle]
    ) -> None:
        self._ring, self.links, self._make = ring, links, make
        self._spans: dict[int, tuple[int, int, int]] = {}  # generator: frames, and 0 for a cosine
        self._rewritten: dict[tuple[int, int], Poly] = {}
        self._shortest: dict[Poly, Poly] = {}

    def angle(self, start: int, end: int) -> Circle:
        """From frame `start` of the run to frame `end`, about the first axis."""
        if start == end:
            return self._ring.poly(1), self._ring.poly(0)
        low, high = sorted((start, end))
        lead = self.links[low][1]
        cos, sin = self._make(tuple((link, lead * sign) for link, sign in self.links[low:high]))
        ends = (low, high) if lead > 0 else (high, low)
        self._spans |= {cos.index: (*ends, 0), sin.index: (*ends, 1)}
        return cos, sin * (lead if start < end else -lead)

    def seen_from(self, frame: int, poly: Poly) -> Poly:
        """`poly` in the angles between `frame` and the others."""
        groups = poly.collect(mask(self._spans)).items()
        return sum((self._monomial(m, frame) * k for m, k in groups), self._ring.poly(0))

    def _monomial(self, monomial: int, frame: int) -> Poly:
        if (monomial, frame) not in self._rewritten:
            product = self._ring.poly(1)
            for index, exponent in powers(monomial):
                start, end, sine = self._spans[index]
                (c0, s0), (c1, s1) = self.angle(frame, start), self.angle(frame, end)
                for _ in range(exponent):
                    product *= s1 * c0 - c1 * s0 if sine else c1 * c0 + s1 * s0
            self._rewritten[monomial, frame] = product
        return self._rewritten[monomial, frame]

    def shorten(self, poly: Poly) -> Poly:
        """The coefficient of each product of the other generators in the basis that suits it."""
        if len(self.links) < 2:
            return poly
        slices = poly.collect(~mask(self._spans))
        return total(self._ring, ((m, self._best(part)) for m, part in slices.items()))

    def _best(self, part: Poly) -> Poly:
        if part.length == 1:
            return part
        if part not in self._shortest:
            forms: Sequence[Poly] = [self.seen_from(k, part) for k in range(len(self.links) + 1)]
            self._shortest[part] = min([*forms, part], key=_cost)
        return self._shortest[part]


def _cost(poly: Poly) -> int:
    return sum(2 + sum(e for _, e in powers(monomial)) for monomial in poly.terms)
