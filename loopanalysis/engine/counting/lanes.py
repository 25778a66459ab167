"""A vector of doubles for Numba kernels.

Numba's own loops over short rows vectorise only by luck; these operations always do.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

LANES = 32
_IR = ir.VectorType(ir.DoubleType(), LANES)
Lanes = type("Lanes", (types.Type,), {"__module__": __name__})
_TYPE = Lanes("Lanes")
register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IR))


def _operation(result: Any, emit: Callable[..., Any]) -> Any:
    return result, lambda context, builder, signature, args: emit(builder, *args)


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _IR.as_pointer()), [args[1]])


def _multiply_add(builder: Any, *args: Any) -> Any:
    kind = ir.FunctionType(_IR, [_IR] * 3)
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f64"), args
    )


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """One row of a C-contiguous array of doubles whose rows are LANES long."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, args), align=8)

    return _TYPE(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.void(array, types.intp, _TYPE), emit


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(builder: Any, number: Any) -> Any:
        first = builder.insert_element(ir.Constant(_IR, None), number, ir.Constant(ir.IntType(32), 0))
        return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))

    return _operation(_TYPE(types.float64), emit)


@intrinsic
def times(_: Any, left: Any, right: Any) -> Any:
    return _operation(_TYPE(_TYPE, _TYPE), lambda builder, a, b: builder.fmul(a, b))


@intrinsic
def plus(_: Any, left: Any, right: Any) -> Any:
    return _operation(_TYPE(_TYPE, _TYPE), lambda builder, a, b: builder.fadd(a, b))


@intrinsic
def times_plus(_: Any, left: Any, right: Any, added: Any) -> Any:
    return _operation(_TYPE(_TYPE, _TYPE, _TYPE), _multiply_add)


@intrinsic
def residue(_: Any, value: Any, prime: Any, inverse: Any) -> Any:
    """value - prime × round(value / prime), which is exact for whole numbers up to 2^52."""

    def emit(builder: Any, x: Any, p: Any, reciprocal: Any) -> Any:
        # A double this large has no fraction, so adding it rounds, and faster than the instruction for that.
        large = ir.Constant(_IR, [1.5 * 2**52] * LANES)
        quotient = builder.fsub(_multiply_add(builder, x, reciprocal, large), large)
        return _multiply_add(builder, builder.fneg(p), quotient, x)

    return _operation(_TYPE(_TYPE, _TYPE, _TYPE), emit)
