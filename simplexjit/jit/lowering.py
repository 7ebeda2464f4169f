"""The instructions behind each of the primitives."""

import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from . import primitives
from .numba_types import INT64, lent_type, make_array, make_span, numba_type

# For each primitive: a function from the argument types to the signature, and its emitter.
PRIMITIVES: dict[object, tuple[Callable[..., Any], Callable[..., Any]]] = {}
INT = types.int64


def _emits(primitive: object, typer: Callable[..., Any]) -> Callable[..., Any]:
    def register(emit: Callable[..., Any]) -> None:
        PRIMITIVES[primitive] = typer, emit

    return register


def _call_c(builder: Any, name: str, returns: Any, arguments: list[Any]) -> Any:
    function_type = ir.FunctionType(returns, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    return builder.call(function, arguments)


@_emits(primitives.lowest_bit, lambda _: INT(INT))
def _lowest_bit(context: Any, builder: Any, sig: Any, word: Any) -> Any:
    return builder.cttz(word, cgutils.true_bit)


@_emits(primitives.highest_bit, lambda _: INT(INT))
def _highest_bit(context: Any, builder: Any, sig: Any, word: Any) -> Any:
    return builder.xor(INT64(63), builder.ctlz(word, cgutils.true_bit))


@_emits(primitives.float_bits, lambda _: INT(types.float64))
def _float_bits(context: Any, builder: Any, sig: Any, value: Any) -> Any:
    return builder.bitcast(value, INT64)


@_emits(primitives.bits_float, lambda _: types.float64(INT))
def _bits_float(context: Any, builder: Any, sig: Any, word: Any) -> Any:
    return builder.bitcast(word, ir.DoubleType())


def _type_choice(_: Any, *values: Any) -> Any:
    number = types.float64 if any(isinstance(value, types.Float) for value in values) else INT
    return number(types.boolean, number, number)


@_emits(primitives.choose, _type_choice)
def _choose(context: Any, builder: Any, sig: Any, condition: Any, first: Any, second: Any) -> Any:
    # x86 turns a select of floats into a branch, so choose between their bits instead.
    mask = builder.sext(condition, INT64)
    first_bits, second_bits = builder.bitcast(first, INT64), builder.bitcast(second, INT64)
    change = builder.and_(mask, builder.xor(first_bits, second_bits))
    return builder.bitcast(builder.xor(second_bits, change), first.type)


@_emits(primitives.multiply_add, lambda *_: types.float64(*[types.float64] * 3))
def _multiply_add(context: Any, builder: Any, sig: Any, first: Any, second: Any, term: Any) -> Any:
    return builder.fma(first, second, term)


@_emits(primitives.accumulate, lambda *_: types.float64(*[types.float64] * 3))
def _accumulate(context: Any, builder: Any, sig: Any, total: Any, first: Any, second: Any) -> Any:
    product = builder.fmul(first, second, flags=["contract"])
    return builder.fadd(total, product, flags=["reassoc", "contract", "nsz"])


@_emits(primitives.nothing, types.none)
def _nothing(context: Any, builder: Any, sig: Any, *_: Any) -> Any:
    return context.get_dummy_value()


@_emits(primitives.is_interrupted, lambda: types.boolean())
def _is_interrupted(context: Any, builder: Any, sig: Any) -> Any:
    held = _call_c(builder, "PyGILState_Ensure", ir.IntType(32), [])
    status = _call_c(builder, "PyErr_CheckSignals", ir.IntType(32), [])
    _call_c(builder, "PyGILState_Release", ir.VoidType(), [held])
    return cgutils.is_not_null(builder, status)


@_emits(primitives.nanoseconds, lambda: INT())
def _nanoseconds(context: Any, builder: Any, sig: Any) -> Any:
    if sys.version_info < (3, 13):
        return _call_c(builder, "_PyTime_GetPerfCounter", INT64, [])
    now = cgutils.alloca_once(builder, INT64)
    _call_c(builder, "PyTime_PerfCounterRaw", ir.IntType(32), [now])
    return builder.load(now)


@_emits(primitives.calloc, lambda _: INT(INT))
def _calloc(context: Any, builder: Any, sig: Any, size: Any) -> Any:
    return builder.ptrtoint(_call_c(builder, "calloc", cgutils.voidptr_t, [size, INT64(1)]), INT64)


@_emits(primitives.free, lambda _: types.none(INT))
def _free(context: Any, builder: Any, sig: Any, address: Any) -> Any:
    _call_c(builder, "free", ir.VoidType(), [builder.inttoptr(address, cgutils.voidptr_t)])
    return context.get_dummy_value()


@_emits(primitives.size_of, lambda struct: INT(struct))
def _size_of(context: Any, builder: Any, sig: Any, _: Any) -> Any:
    return INT64(sig.args[0].kind._size)


@_emits(primitives.struct_at, lambda struct, _: numba_type(struct.kind)(struct, INT))
def _struct_at(context: Any, builder: Any, sig: Any, _: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


@_emits(primitives.span_at, lambda span, *_: numba_type(span.kind)(span, INT, INT))
def _span_at(context: Any, builder: Any, sig: Any, _: Any, address: Any, length: Any) -> Any:
    pointer_type = context.get_data_type(sig.return_type.stored).as_pointer()
    return make_span(builder, builder.inttoptr(address, pointer_type), length)


@_emits(primitives.address_of, lambda value: INT(value))
def _address_of(context: Any, builder: Any, sig: Any, value: Any) -> Any:
    if isinstance(sig.args[0], types.Array):
        value = context.make_array(sig.args[0])(context, builder, value).data
    elif not isinstance(value.type, ir.PointerType):
        value = builder.extract_value(value, 0)
    return builder.ptrtoint(value, INT64)


@_emits(primitives.read_only, lambda span: lent_type(span)(span))
def _read_only(context: Any, builder: Any, sig: Any, span: Any) -> Any:
    return make_array(context, builder, sig.return_type, span)
