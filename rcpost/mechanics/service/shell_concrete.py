"""The tangent stiffness of no-tension concrete through a shell's thickness, integrated exactly.

Strains are in Mohr's coordinates p = (ex + ey)/2, q = (ex - ey)/2 and r = gxy/2, so that the principal strains are
p +- R with R = hypot(q, r). They vary as u[:3] + zeta u[3:] for zeta from -1 (bottom) to 1 (top). With E = 1 the
energy density is p² + R² where both principal strains are negative, (p - R)²/2 where one is, and otherwise 0.

Exact integrals keep the energy convex and smooth from one iteration to the next, which fixed Gauss points between
moving kinks do not.

The code is straight-line, with terms that do not apply set to 0, so that the compiler vectorises it over states. A
loop or a large branch here would undo that, and treble the time.
"""

import math

import numpy as np

from rcpost.mechanics.compiled import LANES, inner, lane_vectors, scratch_matrix, scratch_vector, template
from rcpost.mechanics.service.newton import Lanes
from rcpost.model.arrays import Floats

Triple = tuple[float, float, float]
# The start and end of the two stretches, at most, that have one principal strain negative. An empty one ends first.
Runs = tuple[float, float, float, float]
_NO_RUNS = (1.0, -1.0, 1.0, -1.0)
# Gauss's four-point rule.
_INNER, _INNER_WEIGHT = 0.3399810435848563, 0.6521451548625461
_OUTER, _OUTER_WEIGHT = 0.8611363115940526, 0.3478548451374538
# With the least R further off than this many half-lengths of a piece, Gauss is good to 1e-8 and the closed form
# starts to lose digits.
_FAR = 10.0
_LN_2, _BITS_OF_ROOT_HALF = math.log(2), int(np.sqrt(0.5).view(np.int64))


@template
def find_compressed(_shapes: None, lanes: Lanes) -> None:
    """Fill in `lanes.concrete`. A way of integrating that no lane needs is left out, and would only add zeros.

    Concrete with one principal strain negative is a strut. With c = q/R, s = r/R and k = p/R its stiffness is
    [[1, -c, -s], [-c, 1 - k s², k c s], [-s, k c s, 1 - k c²]].
    """
    u, tangent, ends, by_gauss, closed = (
        scratch_vector(),
        scratch_matrix(),
        lane_vectors(),
        lane_vectors(),
        lane_vectors(),
    )
    for lane in range(LANES):
        _take(lanes, lane, u, tangent, False)
        runs = _add_pieces(u, tangent)
        for run in range(2):
            ends[2 * run, lane], ends[2 * run + 1, lane] = low, high = runs[2 * run], runs[2 * run + 1]
            _add_elastic(1.0 if high > low else 0.0, low, high, tangent)
            near = _is_near(u, low, high)
            by_gauss[run, lane], closed[run, lane] = (high > low) & ~near, (high > low) & near
        _give(lanes, lane, tangent)
    for run in range(2):
        if _any(by_gauss, run):
            for lane in range(LANES):
                _take(lanes, lane, u, tangent, True)
                _add_by_gauss(u, ends[2 * run, lane], ends[2 * run + 1, lane], by_gauss[run, lane] > 0.0, tangent)
                _give(lanes, lane, tangent)
    if _any(closed, 0) or _any(closed, 1):
        for lane in range(LANES):
            _take(lanes, lane, u, tangent, True)
            runs = ends[0, lane], ends[1, lane], ends[2, lane], ends[3, lane]
            _add_closed_form(u, runs, closed[0, lane] > 0.0, closed[1, lane] > 0.0, tangent)
            _give(lanes, lane, tangent)


@inner
def _any(flags: Floats, row: int) -> bool:
    total = 0.0
    for lane in range(LANES):
        total += flags[row, lane]
    return total > 0.0


@inner
def _take(lanes: Lanes, lane: int, u: Floats, tangent: Floats, begun: bool) -> None:
    for i in range(6):
        u[i] = lanes.trial[i, lane]
        for j in range(6):
            tangent[i, j] = lanes.concrete[i, j, lane] if begun and j <= i else 0.0


@inner
def _give(lanes: Lanes, lane: int, tangent: Floats) -> None:
    for i in range(6):
        for j in range(6):
            if j <= i:
                lanes.concrete[i, j, lane] = tangent[i, j]


@inner
def _add_pieces(u: Floats, tangent: Floats) -> Runs:
    """Add the concrete that is compressed both ways to the lower triangle of the (6, 6) `tangent`."""
    # The product of the principal strains, p² - R², is a zeta² + 2 b zeta + c.
    a = u[3] * u[3] - u[4] * u[4] - u[5] * u[5]
    b = u[0] * u[3] - u[1] * u[4] - u[2] * u[5]
    c = u[0] * u[0] - u[1] * u[1] - u[2] * u[2]
    first, second = _roots(a, b, c)
    centre = min(max(-u[0] / u[3], -1.0), 1.0) if u[3] != 0.0 else 1.0
    # Cutting at p = 0 too keeps the pieces right under one-way strain, where the roots are lost in round-off.
    low, middle, high = min(first, centre), min(max(first, centre), second), max(second, centre)
    runs = _add_piece(u, (a, b, c), -1.0, low, _NO_RUNS, tangent)
    runs = _add_piece(u, (a, b, c), low, middle, runs, tangent)
    runs = _add_piece(u, (a, b, c), middle, high, runs, tangent)
    return _add_piece(u, (a, b, c), high, 1.0, runs, tangent)


@inner
def _add_piece(u: Floats, product: Triple, low: float, high: float, runs: Runs, tangent: Floats) -> Runs:
    """Add the next piece if it is compressed both ways. If it is compressed one way, join it to the `runs`."""
    (a, b, c), (start, end, second_start, second_end) = product, runs
    middle, half = 0.5 * (low + high), 0.5 * (high - low)
    if high <= low:
        return runs
    if (a * middle + 2.0 * b) * middle + c + a * half * half * (1.0 / 3.0) >= 0.0:
        if u[0] + middle * u[3] <= 0.0:
            _add_elastic(2.0, low, high, tangent)
        return runs
    if start < end < low:
        return start, end, min(second_start, low), high
    return min(start, low), high, second_start, second_end


@inner
def _add_elastic(stiffness: float, low: float, high: float, tangent: Floats) -> None:
    m0, m1, m2 = _moments(low, high)
    for i in range(3):
        _add_term(tangent, i, i, stiffness * m0, stiffness * m1, stiffness * m2)


@inner
def _roots(a: float, b: float, c: float) -> tuple[float, float]:
    """Where a principal strain changes sign, in order and clipped to the thickness."""
    discriminant = b * b - a * c
    if discriminant <= 0.0:
        return 1.0, 1.0
    large = -(b + math.copysign(math.sqrt(discriminant), b))
    one = min(max(large / a, -1.0), 1.0) if a != 0.0 else 1.0
    other = min(max(c / large, -1.0), 1.0)
    return min(one, other), max(one, other)


@inner
def _moments(low: float, high: float) -> tuple[float, float, float]:
    length = high - low
    return length, length * (high + low) * 0.5, length * (high * high + high * low + low * low) * (1.0 / 3.0)


@inner
def _add_term(tangent: Floats, i: int, j: int, m0: float, m1: float, m2: float) -> None:
    """Add a material stiffness (i, j), i >= j, given its integrals with 1, zeta and zeta²."""
    tangent[i, j] += m0
    tangent[i + 3, j] += m1
    if i != j:
        tangent[j + 3, i] += m1
    tangent[i + 3, j + 3] += m2


@inner
def _is_near(u: Floats, low: float, high: float) -> bool:
    middle, half = 0.5 * (low + high), 0.5 * (high - low)
    q, r = u[1] + middle * u[4], u[2] + middle * u[5]
    return bool(q * q + r * r < (_FAR * half) ** 2 * (u[4] * u[4] + u[5] * u[5]))


@inner
def _add_by_gauss(u: Floats, low: float, high: float, used: bool, tangent: Floats) -> None:
    middle, half = 0.5 * (low + high), 0.5 * (high - low)
    _add_point(u, middle - half * _OUTER, half * _OUTER_WEIGHT, used, tangent)
    _add_point(u, middle - half * _INNER, half * _INNER_WEIGHT, used, tangent)
    _add_point(u, middle + half * _INNER, half * _INNER_WEIGHT, used, tangent)
    _add_point(u, middle + half * _OUTER, half * _OUTER_WEIGHT, used, tangent)


@inner
def _inverse_size(x: float, y: float, used: bool) -> float:
    """0 unless `used`, which makes every term that follows from it 0."""
    inverse = 1.0 / math.sqrt(x * x + y * y)
    return inverse if used else 0.0


@inner
def _add_point(u: Floats, zeta: float, weight: float, used: bool, tangent: Floats) -> None:
    """The terms in c, s and k of a strut, at a Gauss point."""
    q, r = u[1] + zeta * u[4], u[2] + zeta * u[5]
    inverse = _inverse_size(q, r, used)
    c, s, k = q * inverse, r * inverse, (u[0] + zeta * u[3]) * inverse
    w1, w2 = weight * zeta, weight * zeta * zeta
    for i, j, value in ((1, 0, -c), (2, 0, -s), (1, 1, -k * s * s), (2, 1, k * c * s), (2, 2, -k * c * c)):
        _add_term(tangent, i, j, weight * value, w1 * value, w2 * value)


@inner
def _differences(t1: float, t2: float, square: float, used: bool) -> tuple[float, float, float, float, float, float]:
    """With R² = t² + square, from t1 to t2: the ratio of t + R, and the changes in R, t R, R³, t/R and -1/R."""
    r1, r2 = math.sqrt(t1 * t1 + square), math.sqrt(t2 * t2 + square)
    above = (t2 + r2 if t2 >= 0.0 else square) * (1.0 if t1 >= 0.0 else r1 - t1)
    below = (t1 + r1 if t1 >= 0.0 else square) * (1.0 if t2 >= 0.0 else r2 - t2)
    both = 1.0 / (r1 * r2)
    found = (above / below, r2 - r1, t2 * r2 - t1 * r1, r2**3 - r1**3, (t2 * r1 - t1 * r2) * both, (r2 - r1) * both)
    return found if used else (1.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inner
def _log(x: float) -> float:
    """To 1e-15. The library's logarithm cannot be vectorised. With x = 2^n m and m near 1, ln m = 2 artanh s."""
    bits = np.float64(x).view(np.int64)
    n = (bits - _BITS_OF_ROOT_HALF) >> 52
    m = np.int64(bits - (n << 52)).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    z = s * s
    z2 = z * z
    low, high = 1 + z / 3 + z2 * (1 / 5 + z / 7), 1 / 9 + z / 11 + z2 * (1 / 13 + z / 15 + z2 / 17)
    return float(n * _LN_2 + 2.0 * s * (low + z2 * z2 * high))


@inner
def _add_closed_form(u: Floats, runs: Runs, first_used: bool, second_used: bool, tangent: Floats) -> None:
    """The terms in c, s and k of the struts.

    In (q, r) axes turned along the gradient, and in units of it, q = t = zeta - nearest and r = offset is constant.
    """
    inverse = _inverse_size(u[4], u[5], first_used | second_used)
    cos, sin = u[4] * inverse, u[5] * inverse
    nearest = -(u[1] * cos + u[2] * sin) * inverse
    offset = (u[2] * cos - u[1] * sin) * inverse
    square = offset * offset + 1e-28
    p0, p1 = (u[0] + nearest * u[3]) * inverse, u[3] * inverse
    one = _differences(runs[0] - nearest, runs[1] - nearest, square, first_used)
    two = _differences(runs[2] - nearest, runs[3] - nearest, square, second_used)
    # i[n] is the integral of t^n/R, j[n] that of offset t^n/R³, and k0 that of offset²/R³.
    i0, i1 = _log(one[0] * two[0]), one[1] + two[1]
    i2 = 0.5 * (one[2] + two[2] - square * i0)
    i3 = (one[3] + two[3]) * (1.0 / 3.0) - square * i1
    k0, j1 = one[4] + two[4], offset * (one[5] + two[5])
    j2 = offset * (i0 - k0)
    j3, j4 = offset * (i1 - offset * j1), offset * (i2 - offset * j2)
    c = _shift(i1, i2, i3, nearest)
    s = _shift(offset * i0, offset * i1, offset * i2, nearest)
    k = _shift(p0 * i0 + p1 * i1, p0 * i1 + p1 * i2, p0 * i2 + p1 * i3, nearest)
    kcs = _shift(p0 * j1 + p1 * j2, p0 * j2 + p1 * j3, p0 * j3 + p1 * j4, nearest)
    kss = _shift(p0 * k0 + p1 * offset * j1, offset * (p0 * j1 + p1 * j2), offset * (p0 * j2 + p1 * j3), nearest)
    _add_term(tangent, 1, 0, *_mix(-cos, c, sin, s, 0.0, s))
    _add_term(tangent, 2, 0, *_mix(-sin, c, -cos, s, 0.0, s))
    cos2, sin2 = cos * cos - sin * sin, 2.0 * cos * sin
    _add_term(tangent, 1, 1, *_mix(-sin * sin, k, -cos2, kss, -sin2, kcs))
    _add_term(tangent, 2, 1, *_mix(0.5 * sin2, k, -sin2, kss, cos2, kcs))
    _add_term(tangent, 2, 2, *_mix(-cos * cos, k, cos2, kss, sin2, kcs))


@inner
def _shift(m0: float, m1: float, m2: float, origin: float) -> Triple:
    """Integrals with 1, t and t² become those with 1, zeta and zeta²."""
    return m0, m1 + origin * m0, m2 + origin * (2.0 * m1 + origin * m0)


@inner
def _mix(a: float, x: Triple, b: float, y: Triple, c: float, z: Triple) -> Triple:
    return a * x[0] + b * y[0] + c * z[0], a * x[1] + b * y[1] + c * z[1], a * x[2] + b * y[2] + c * z[2]
