"""The instructions behind each of the primitives."""

import mmap
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import typeof
from numba.core import cgutils, types

from . import primitives
from .numba_types import INT64, lent_type, make_array, make_span, numba_type, tag, vector_pointer

# For each primitive: a function from the argument types to the signature, and its emitter.
PRIMITIVES: dict[object, tuple[Callable[..., Any], Callable[..., Any]]] = {}
INT, FLOAT = types.int64, types.float64


def _emits(primitive: object, typer: Callable[..., Any]) -> Callable[..., Any]:
    def register(emit: Callable[..., Any]) -> Callable[..., Any]:
        PRIMITIVES[primitive] = typer, emit
        return emit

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


def _spread(builder: Any, value: Any, count: int) -> Any:
    lane = ir.IntType(32)
    single = builder.insert_element(ir.VectorType(value.type, count)(ir.Undefined), value, lane(0))
    return builder.shuffle_vector(single, single, ir.VectorType(lane, count)([0] * count))


@_emits(primitives.combine_lanes, lambda vectors, *_: FLOAT(vectors, INT, FLOAT, INT, FLOAT))
def _combine_lanes(context: Any, builder: Any, sig: Any, vectors: Any, *arguments: Any) -> Any:
    (target, own, source, other), single, count = arguments, ir.FloatType(), primitives.NUM_LANES
    data = context.make_array(sig.args[0])(context, builder, vectors).data
    data = builder.bitcast(data, ir.VectorType(single, count).as_pointer())

    def product(k: Any, factor: Any) -> Any:
        lanes = tag(builder.load(builder.gep(data, [k]), align=4), "lanes")
        spread = _spread(builder, builder.fptrunc(factor, single), count)
        return builder.fmul(lanes, spread, flags=["contract"])

    total = builder.fadd(product(target, own), product(source, other), flags=["contract"])
    tag(builder.store(total, builder.gep(data, [target]), align=4), "lanes")
    squares = builder.fmul(total, total, flags=["contract"])
    while (count := count // 2) > 0:
        places = ir.VectorType(ir.IntType(32), count)
        halves = (places(list(range(first, first + count))) for first in (0, count))
        low, high = (builder.shuffle_vector(squares, squares, half) for half in halves)
        squares = builder.fadd(low, high, flags=["contract"])
    return builder.fpext(builder.extract_element(squares, INT64(0)), ir.DoubleType())


@_emits(primitives.nonzero_byte, lambda numbers, _: INT(numbers, INT))
def _nonzero_byte(context: Any, builder: Any, sig: Any, numbers: Any, first: Any) -> Any:
    eight = ir.VectorType(ir.DoubleType(), 8)
    loaded = builder.load(vector_pointer(context, builder, numbers, first, eight), align=8)
    are_nonzero = builder.fcmp_unordered("!=", tag(loaded, sig.args[0].name), eight([0.0] * 8))
    return builder.zext(builder.bitcast(are_nonzero, ir.IntType(8)), INT64)


@_emits(primitives.set_flags, lambda flags, _: INT(flags, INT))
def _set_flags(context: Any, builder: Any, sig: Any, flags: Any, first: Any) -> Any:
    group = ir.VectorType(ir.IntType(8), 64)
    loaded = builder.load(vector_pointer(context, builder, flags, first, group), align=1)
    are_set = builder.icmp_unsigned("!=", tag(loaded, sig.args[0].name), group([0] * 64))
    return builder.bitcast(are_set, INT64)


def _bit_places(module: Any) -> Any:
    """For each byte, eight bytes that begin with the places of its set bits."""
    if "bit_places" not in module.globals:
        places = [bytes(bit for bit in range(8) if byte >> bit & 1) for byte in range(256)]
        table = cgutils.make_bytearray(b"".join(each.ljust(8, b"\0") for each in places))
        cgutils.global_constant(module, "bit_places", table)
    return module.globals["bit_places"]


@_emits(primitives.list_byte, lambda items, *_: INT(items, INT, INT, INT))
def _list_byte(context: Any, builder: Any, sig: Any, items: Any, *arguments: Any) -> Any:
    (count, byte, first), lane = arguments, ir.IntType(32)
    small, eight = ir.VectorType(ir.IntType(8), 8), ir.VectorType(lane, 8)
    table = builder.bitcast(_bit_places(builder.module), small.as_pointer())
    places = builder.zext(builder.load(builder.gep(table, [byte]), align=1), eight)
    members = builder.add(places, _spread(builder, builder.trunc(first, lane), 8))
    target = vector_pointer(context, builder, items, count, eight)
    tag(builder.store(members, target, align=4), sig.args[0].name)
    return builder.add(count, builder.ctpop(byte))


@_emits(primitives.multiply_tile, lambda *_: types.none(*[INT] * 5))
def _multiply_tile(context: Any, builder: Any, sig: Any, *arguments: Any) -> Any:
    tall, stride, flat, depth, product = arguments
    four = ir.VectorType(ir.DoubleType(), 4)

    def pointer(address: Any, offset: Any, kind: Any) -> Any:
        return builder.inttoptr(builder.add(address, offset), kind.as_pointer())

    totals = [cgutils.alloca_once_value(builder, four([0.0] * 4)) for _ in range(12)]
    panels = [builder.add(tall, builder.mul(stride, INT64(panel))) for panel in range(3)]
    with cgutils.for_range(builder, depth) as loop:
        offset = builder.mul(loop.index, INT64(32))
        columns = [builder.load(pointer(panel, offset, four), align=8) for panel in panels]
        for c in range(4):
            entry = builder.load(pointer(builder.add(flat, INT64(8 * c)), offset, ir.DoubleType()))
            spread = _spread(builder, entry, 4)
            for column, total in zip(columns, totals[3 * c : 3 * c + 3], strict=True):
                term = builder.fmul(column, spread, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
    for place, total in enumerate(totals):
        builder.store(builder.load(total), pointer(product, INT64(32 * place), four), align=8)
    return context.get_dummy_value()


def _word_at(builder: Any, words: Any, index: Any) -> Any:
    return builder.gep(builder.extract_value(words, 0), [index])


@_emits(primitives.atomic_read, lambda words, _: INT(words, INT))
def _atomic_read(context: Any, builder: Any, sig: Any, words: Any, index: Any) -> Any:
    return builder.load_atomic(_word_at(builder, words, index), "seq_cst", 8)


@_emits(primitives.atomic_add, lambda words, *_: types.none(words, INT, INT))
def _atomic_add(context: Any, builder: Any, sig: Any, words: Any, index: Any, amount: Any) -> Any:
    builder.atomic_rmw("add", _word_at(builder, words, index), amount, "seq_cst")
    return context.get_dummy_value()


@_emits(primitives.atomic_replace, lambda words, *_: types.boolean(words, INT, INT, INT))
def _atomic_replace(
    context: Any, builder: Any, sig: Any, words: Any, index: Any, *pair: Any
) -> Any:
    outcome = builder.cmpxchg(_word_at(builder, words, index), *pair, "seq_cst", "seq_cst")
    return builder.extract_value(outcome, 1)


@_emits(primitives.give_way, lambda: types.none())
def _give_way(context: Any, builder: Any, sig: Any) -> Any:
    name = "SwitchToThread" if sys.platform == "win32" else "sched_yield"
    _call_c(builder, name, ir.IntType(32), [])
    return context.get_dummy_value()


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


@_emits(primitives.ask_for_huge_pages, lambda *_: types.none(INT, INT))
def _ask_for_huge_pages(context: Any, builder: Any, sig: Any, address: Any, size: Any) -> Any:
    if (advice := getattr(mmap, "MADV_HUGEPAGE", None)) is not None:
        pointer, word = builder.inttoptr(address, cgutils.voidptr_t), ir.IntType(32)
        _call_c(builder, "madvise", word, [pointer, size, word(advice)])
    return context.get_dummy_value()


@_emits(primitives.size_of, lambda struct: INT(struct))
def _size_of(context: Any, builder: Any, sig: Any, _: Any) -> Any:
    return INT64(sig.args[0].kind._size)


@_emits(primitives.extents_of, lambda own: typeof(own.struct._extents)(own))
def _extents_of(context: Any, builder: Any, sig: Any, _: Any) -> Any:
    return context.get_constant_generic(builder, sig.return_type, sig.args[0].struct._extents)


@_emits(primitives.struct_at, lambda struct, _: numba_type(struct.kind)(struct, INT))
def _struct_at(context: Any, builder: Any, sig: Any, _: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


@_emits(primitives.item_size, lambda span: INT(span))
def _item_size(context: Any, builder: Any, sig: Any, _: Any) -> Any:
    return INT64(sig.args[0].stored.bitwidth // 8)


@_emits(primitives.span_like, lambda span, *_: span(span, INT, INT))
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
