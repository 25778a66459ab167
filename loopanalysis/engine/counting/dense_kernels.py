"""Compiled sums of Glynn's formula, modulo a prime below 2^27.

per(M) = 2^(1-n) Σ (Π δ) Π_c s_c, where s_c = Σ_r δ_r M[r,c], over all δ in ±1 with δ_0 = 1.
Residues are whole numbers held in doubles and stay below 2^53, so every operation is exact. Of the
free signs, the first run through a Gray code, the next differ between the lanes of a vector, and the
rest number the blocks.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from loopanalysis.engine.compiling import compiled
from loopanalysis.engine.counting.lanes import LANES, load, plus, residue, spread, store, times, times_plus

Floats = NDArray[np.float64]


@compiled
def _start(matrix: Floats, gray_bits: int, block: int) -> tuple[Floats, Floats]:
    """The signs and the column sums of each lane at the start of a block."""
    size = len(matrix)
    signs, sums = np.empty((size, LANES)), np.zeros((size, LANES))
    for row in range(size):
        for lane in range(LANES):
            flipped = row > gray_bits and (block * LANES + lane) >> (row - gray_bits - 1) & 1
            signs[row, lane] = -1.0 if flipped else 1.0
        for column in range(size):
            store(sums, column, times_plus(load(signs, row), spread(matrix[row, column]), load(sums, column)))
    return signs, sums


@compiled
def _flip(matrix: Floats, signs: Floats, sums: Floats, step: int) -> int:
    """Change the one sign that the Gray code changes at this step, and return its row."""
    row = 1
    while not step >> (row - 1) & 1:
        row += 1
    sign = -signs[row, 0]
    store(signs, row, spread(sign))
    for column in range(len(matrix)):
        if matrix[row, column]:
            store(sums, column, plus(load(sums, column), spread(2 * sign)))
    return row


@compiled
def cofactor_block(matrix: Floats, prime: float, gray_bits: int, block: int) -> Floats:
    """One block's share of the derivative of the sum by each cell, which is that cell's cofactor.

    The result has a row of lanes for each cell.
    """
    size, p, inverse = len(matrix), spread(prime), spread(1 / prime)
    signs, sums = _start(matrix, gray_bits, block)
    parity = spread(1.0)
    for row in range(size):
        parity = times(parity, load(signs, row))
    prefix, total, share = np.empty((size, LANES)), np.zeros((size, LANES)), np.zeros((size * size, LANES))
    for step in range(1 << gray_bits):
        if step:
            # Summing by parts: a row's sign matters only where it changes, so a step costs O(n).
            row = _flip(matrix, signs, sums, step)
            jump, parity = spread(-2 * signs[row, 0]), times(parity, spread(-1.0))
            for column in range(size):
                cell = row * size + column
                store(share, cell, times_plus(jump, load(total, column), load(share, cell)))
        product = parity
        for column in range(size):
            store(prefix, column, product)
            product = residue(times(product, load(sums, column)), p, inverse)
        product = spread(1.0)
        for column in range(size - 1, -1, -1):
            store(
                total,
                column,
                plus(load(total, column), residue(times(load(prefix, column), product), p, inverse)),
            )
            product = residue(times(product, load(sums, column)), p, inverse)
    for cell in range(size * size):
        whole = times_plus(load(signs, cell // size), load(total, cell % size), load(share, cell))
        store(share, cell, residue(whole, p, inverse))
    return share


@compiled
def level_block(matrix: Floats, prime: float, gray_bits: int, block: int) -> Floats:
    """One block's share of the sum for xI + M, whose terms are Π_c (x + δ_c s_c).

    The result has a row of lanes for each power, from x^n down. Stage k multiplies by the columns that
    the k-th sign is the first to change, and then adds the products for both values of that sign. So
    each stage runs half as often as the one before.
    """
    size, p, inverse = len(matrix), spread(prime), spread(1 / prime)
    signs, sums = _start(matrix, gray_bits, block)
    stages = np.full(size, gray_bits)
    for row in range(gray_bits, 0, -1):
        for column in range(size):
            if matrix[row, column] or row == column:
                stages[column] = row - 1
    order, growth = np.argsort(stages), np.log2(matrix.sum(axis=0) + 1)
    product, halves = np.zeros((size + 1, LANES)), np.zeros((gray_bits * (size + 1), LANES))
    for step in range(1 << gray_bits):
        if step:
            _flip(matrix, signs, sums, step)
        store(product, 0, spread(1.0))
        degree, bits = 0, 0.0
        for stage in range(gray_bits + 1):
            while degree < size and stages[order[degree]] == stage:
                column = order[degree]
                bits = _make_room(product, degree, bits, growth[column], prime)
                root, higher = times(load(signs, column), load(sums, column)), spread(0.0)
                for level in range(degree, -1, -1):
                    lower = load(product, level)
                    store(product, level + 1, times_plus(root, lower, higher))
                    higher = lower
                degree += 1
            if stage == gray_bits:
                break
            bits = _make_room(product, degree, bits, 1.0, prime)
            half = stage * (size + 1)
            if not step >> stage & 1:
                for level in range(degree + 1):
                    store(halves, half + level, load(product, level))
                break
            for level in range(degree + 1):
                store(product, level, plus(load(product, level), load(halves, half + level)))
    for level in range(size + 1):
        store(product, level, residue(load(product, level), p, inverse))
    return product


@compiled
def _make_room(product: Floats, degree: int, bits: float, growth: float, prime: float) -> float:
    """Reduce coefficients below 2^bits if `growth` more bits would pass 2^52; return their size after it."""
    if bits + growth > 52:
        p, inverse = spread(prime), spread(1 / prime)
        for level in range(degree + 1):
            store(product, level, residue(load(product, level), p, inverse))
        bits = 26.0
    return bits + growth
