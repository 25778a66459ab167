"""Every real equilibrium of equations made of ratios and roots, exactly.

A Gröbner basis gives the matrices of multiplication by each variable. A linear form that tells the solutions
apart then gives each variable as a polynomial in one algebraic number.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from typing import Any

import flint

from loopanalysis.dynamics.algebra import Budget, Poly, generators_in, negated, terms, too_large
from loopanalysis.dynamics.points import AlgebraicPoint, real_roots
from loopanalysis.dynamics.signs import factorise
from loopanalysis.dynamics.system import System
from loopanalysis.exact import to_flint

MAX_SOLUTIONS = 64  # real and complex
BUDGET = 20_000_000  # products of terms, weighted by the length of their coefficients

Powers = tuple[int, ...]


class NotIsolated(Exception):
    """The solutions, complex ones included, form a curve or a surface."""


def is_algebraic(system: System) -> bool:
    return all(generator.kind == "root" for generator in system.algebra.generators if not generator.name)


def real_equilibria(system: System) -> list[AlgebraicPoint]:
    """Those that include every feasible one. Past the budget, this raises TooLargeError."""
    algebra = system.algebra
    unknowns = [k for k, generator in enumerate(algebra.generators) if k < system.size or not generator.name]
    roots = unknowns[system.size :]
    equations = [system.balance(row) for row in range(system.size)] + [
        _root_equation(system, k) for k in roots
    ]
    equations = [equation for equation in equations if equation]
    if not roots and all(equation.total_degree() <= 1 for equation in equations):
        points = _linear(equations, system.size)
    else:
        points = _nonlinear(system, equations, unknowns)
    return [
        point
        for point in points
        if all((value := point.value(algebra.symbol(k))) and value.number > 0 for k in roots)
        and all(point.value(rate) is not None for rate in system.rates)
    ]


def _root_equation(system: System, index: int) -> Poly:
    algebra, generator = system.algebra, system.algebra.generators[index]
    raised = algebra.power(algebra.symbol(index), generator.order)
    return algebra.together(algebra.add([raised, negated(generator.arguments[0])])).numerator


def _linear(equations: Sequence[Poly], size: int) -> list[AlgebraicPoint]:
    matrix = flint.fmpq_mat(size, size + 1)
    for row, equation in enumerate(equations):
        for coefficient, powers in terms(equation):
            matrix[row, powers[0][0] if powers else size] = to_flint(coefficient)
    reduced, rank = matrix.rref()
    if rank and not any(reduced[rank - 1, k] for k in range(size)):
        return []
    if rank < size:
        raise NotIsolated
    return [
        AlgebraicPoint(
            {k: flint.fmpq_poly([-reduced[k, size]]) for k in range(size)}, flint.fmpq_poly([0, 1])
        )
    ]


def _nonlinear(system: System, equations: Sequence[Poly], unknowns: Sequence[int]) -> list[AlgebraicPoint]:
    """Solve with denominators kept from 0, and if that leaves a continuum, with the variables too."""
    algebra, budget, poles = system.algebra, Budget(BUDGET), []
    arguments = [argument for generator in algebra.generators for argument in generator.arguments]
    for _, denominator in (ratio for expression in (*system.rates, *arguments) for ratio in expression):
        poles += [factor for factor, _ in factorise(algebra, denominator)[1] if factor not in poles]
    if any(k not in unknowns for each in (*equations, *poles) for k in generators_in(algebra.whole(each))):
        raise too_large()
    try:
        return _solve(equations, poles, unknowns, budget)
    except NotIsolated:
        return _solve(equations, [*poles, *map(algebra.ring.gen, unknowns)], unknowns, budget)


def _solve(
    equations: Sequence[Poly], nonzero: Sequence[Poly], unknowns: Sequence[int], budget: Budget
) -> list[AlgebraicPoint]:
    ring = flint.fmpz_mpoly_ctx.get(("y", len(unknowns) + len(nonzero)), "degrevlex")
    polynomials = [_integral(equation, unknowns, ring) for equation in equations]
    # p is not 0 exactly when p·y = 1 for some y.
    polynomials += [
        _integral(p, unknowns, ring) * ring.gen(k) - 1 for k, p in enumerate(nonzero, len(unknowns))
    ]
    for _ in range(2):
        polynomials = _groebner(polynomials, budget)
        if any(polynomial.is_constant() for polynomial in polynomials):
            return []
        matrices = _multiplications(polynomials, ring, len(unknowns), budget)
        if (points := _points(matrices, unknowns, budget)) is not None:
            return points
        # Some root is repeated. Each variable's polynomial without its squares makes it single (Seidenberg).
        polynomials += [_squarefree(matrix, ring.gen(k)) for k, matrix in enumerate(matrices)]
    raise too_large()


def _integral(polynomial: Poly, unknowns: Sequence[int], ring: Any) -> Poly:
    scale, spare = flint.fmpz(1), (0,) * (ring.nvars() - len(unknowns))
    for coefficient in polynomial.coeffs():
        scale = scale.lcm(coefficient.q)
    return ring.from_dict({(*(m[k] for k in unknowns), *spare): (c * scale).p for m, c in polynomial.terms()})


def _groebner(polynomials: Sequence[Poly], budget: Budget) -> list[Poly]:
    """Buchberger's algorithm, with his two criteria and the lowest pairs first."""
    basis: list[Poly] = []
    leads: list[Powers] = []
    queue: list[tuple[int, Powers, int, int]] = []
    waiting: set[tuple[int, int]] = set()

    def include(polynomial: Poly) -> None:
        if polynomial := _remainder(polynomial, basis, leads, budget)[0].primitive()[1]:
            lead = _lead(polynomial)
            for k, other in enumerate(leads):
                if any(a and b for a, b in zip(lead, other, strict=True)):
                    common = tuple(map(max, lead, other))
                    heapq.heappush(queue, (sum(common), common, k, len(basis)))
                    waiting.add((k, len(basis)))
            basis.append(polynomial)
            leads.append(lead)

    for polynomial in polynomials:
        include(polynomial)
    while queue:
        _, common, i, j = heapq.heappop(queue)
        waiting.remove((i, j))
        budget.spend(20 * len(basis))
        between = (k for k, lead in enumerate(leads) if k not in (i, j) and _divides(lead, common))
        if all({(min(i, k), max(i, k)), (min(j, k), max(j, k))} & waiting for k in between):
            include(basis[i].spoly(basis[j]))
    return basis


def _remainder(
    polynomial: Poly, basis: Sequence[Poly], leads: Sequence[Powers], budget: Budget
) -> tuple[Poly, Any]:
    """The normal form, as a polynomial with whole coefficients and the number that it was multiplied by."""
    ring, scale, place = polynomial.context(), flint.fmpq(1), 0
    while place < len(polynomial):
        powers, coefficient = tuple(map(int, polynomial.monomial(place))), polynomial.coefficient(place)
        budget.spend(5 * len(basis))
        k = next((k for k, lead in enumerate(leads) if _divides(lead, powers)), None)
        if k is None:
            place += 1
            continue
        lead = basis[k].leading_coefficient()
        words = 1 + (lead.bit_length() + coefficient.bit_length()) // 256
        budget.spend(100 + (len(polynomial) + len(basis[k])) * words**1.5)
        shift = ring.term(coefficient, tuple(a - b for a, b in zip(powers, leads[k], strict=True)))
        content, polynomial = (lead * polynomial - shift * basis[k]).primitive()
        scale *= flint.fmpq(lead, content or 1)
    return polynomial, scale


def _multiplications(basis: Sequence[Poly], ring: Any, count: int, budget: Budget) -> list[Any]:
    """For each of the first `count` generators, its matrix on the monomials that are their own remainders."""
    leads, size = list(map(_lead, basis)), ring.nvars()
    if not all(any(lead[k] == sum(lead) for lead in leads) for k in range(size)):
        raise NotIsolated
    standard = [(0,) * size]
    for powers in standard:
        standard += [
            m for m in _raised(powers) if m not in standard and not any(_divides(a, m) for a in leads)
        ]
        if len(standard) > MAX_SOLUTIONS:
            raise too_large()
    matrices = [flint.fmpq_mat(len(standard), len(standard)) for _ in range(count)]
    for column, powers in enumerate(standard):
        for matrix, raised in zip(matrices, _raised(powers), strict=False):
            remainder, scale = _remainder(ring.term(1, raised), basis, leads, budget)
            for monomial, coefficient in remainder.terms():
                matrix[standard.index(tuple(map(int, monomial))), column] = coefficient / scale
    return matrices


def _points(matrices: Sequence[Any], unknowns: Sequence[int], budget: Budget) -> list[AlgebraicPoint] | None:
    """None if no form tells the solutions apart, as when one is repeated."""
    size = matrices[0].nrows()
    bits = max(entry.height_bits() for matrix in matrices for entry in matrix.entries())
    for base in (0, 1, 3, 17):
        budget.spend(size**3 * (1 + bits / 256) ** 1.5)
        form = sum((base**k * matrix for k, matrix in enumerate(matrices[1:], 1)), matrices[0])
        _, factors = form.charpoly().factor()
        if any(power > 1 for _, power in factors):
            continue
        powers = [flint.fmpq_mat(size, 1, [1] + [0] * (size - 1))]
        while len(powers) < size:
            powers.append(form * powers[-1])
        columns = flint.fmpq_mat([power.entries() for power in powers]).transpose()
        solved = [flint.fmpq_poly(columns.solve(matrix * powers[0]).entries()) for matrix in matrices]
        return [
            AlgebraicPoint({k: each % factor for k, each in zip(unknowns, solved, strict=True)}, factor, root)
            for factor, _ in factors
            for root in range(len(real_roots(factor)))
        ]
    return None


def _squarefree(matrix: Any, generator: Poly) -> Poly:
    polynomial = matrix.charpoly()
    simple = (polynomial // polynomial.gcd(polynomial.derivative())).numer()
    return sum(coefficient * generator**power for power, coefficient in enumerate(simple.coeffs()))


def _lead(polynomial: Poly) -> Powers:
    return tuple(map(int, polynomial.monomial(0)))


def _divides(lower: Powers, higher: Powers) -> bool:
    return all(map(int.__le__, lower, higher))


def _raised(powers: Powers) -> Iterator[Powers]:
    return ((*powers[:k], power + 1, *powers[k + 1 :]) for k, power in enumerate(powers))
