"""Exact permanents of dense 0/1 matrices: residues from compiled kernels on every core, then joined."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import fmpz

from loopanalysis.engine.bitsets import mask_of, zeros_and_ones
from loopanalysis.engine.counting.bounds import cofactor_bits, level_bits
from loopanalysis.engine.work import in_parallel

MIN_SIZE = 6  # one fixed sign, and five that fill the lanes
_MAX_GRAY_BITS = 12  # more would carry the kernels' running sums past 2^53
_PRIME_BITS = 27
_BLOCKS_IN_A_JOB = 16
_START_UP_SECONDS = 1.0


def seconds(matrix: Sequence[int], runs: int = 1) -> float:
    """The predicted cost of either count. One figure serves both, so that both are exact or neither is."""
    size = len(matrix)
    if not MIN_SIZE <= size <= 60:
        return math.inf
    return _START_UP_SECONDS + max(runs, 1) * 2.0**size * size * len(_primes(level_bits(matrix))) / 2e9


def cofactor_permanents(matrix: Sequence[int]) -> list[list[int]]:
    """[row][column]: the permanent without that row and column."""
    size = len(matrix)
    cells = _glynn_sum("cofactor_block", matrix, cofactor_bits(matrix))
    return [cells[row * size : (row + 1) * size] for row in range(size)]


def level_permanents(matrix: Sequence[int]) -> list[int]:
    """The coefficients of per(xI + M), from x^n down."""
    # The kernel gains from rows that reach few columns between them, in the places that change most often.
    order: list[int] = []
    left, reached = set(range(len(matrix))), 0
    while left:
        order.append(min(left, key=lambda k: ((reached | matrix[k] | 1 << k).bit_count(), k)))
        left.remove(order[-1])
        reached |= matrix[order[-1]] | 1 << order[-1]
    order.insert(0, order.pop())
    moved = [mask_of(k for k, column in enumerate(order) if matrix[row] >> column & 1) for row in order]
    return _glynn_sum("level_block", moved, level_bits(matrix))


def _glynn_sum(kernel: str, matrix: Sequence[int], bits: float) -> list[int]:
    """Whole numbers below 2^bits from their residues, by the Chinese remainder theorem."""
    size, primes = len(matrix), _primes(bits)
    gray_bits = min(size - MIN_SIZE, _MAX_GRAY_BITS)
    blocks = 1 << size - MIN_SIZE - gray_bits
    jobs = range(0, len(primes) * blocks, min(blocks, _BLOCKS_IN_A_JOB))
    share = partial(_share, kernel, tuple(matrix), primes, gray_bits, blocks)
    total: Any = sum(in_parallel(share, jobs, "Counting terms"))
    modulus = math.prod(primes)
    return (total * pow(2, 1 - size, modulus) % modulus).tolist()


def _share(
    kernel: str, matrix: Sequence[int], primes: Sequence[int], gray_bits: int, blocks: int, job: int
) -> Any:
    """Some blocks' residues for one prime, scaled so as to be 0 for the other primes."""
    import numpy as np

    from loopanalysis.engine.counting import dense_kernels

    cells = np.array(zeros_and_ones(matrix), dtype=float)
    prime, first = primes[job // blocks], job % blocks
    chosen = range(first, min(first + _BLOCKS_IN_A_JOB, blocks))
    residues: Any = sum(
        getattr(dense_kernels, kernel)(cells, float(prime), gray_bits, block) for block in chosen
    )
    others = math.prod(primes) // prime
    return residues.sum(axis=1).astype(np.int64).astype(object) * (others * pow(others, -1, prime))


def _primes(bits: float) -> list[int]:
    primes: list[int] = []
    candidate = (1 << _PRIME_BITS) - 1001  # a margin, since a rounded quotient may be off by one
    while math.log2(math.prod(primes)) <= bits:
        if fmpz(candidate).is_prime():
            primes.append(candidate)
        candidate -= 2
    return primes
