"""Numba's types for spans and structs, and the instructions that read and write them."""

import functools
import math
import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, config, errors, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model, typeof_impl
from numba.np.arrayobj import populate_array

from .layout import WORD, Array, Field, Span, StructMeta, is_span

INT64 = ir.IntType(64)


class SpanType(types.IterableType):
    def __init__(self, dtype: np.dtype[Any]) -> None:
        self.stored = numba.from_dtype(dtype)
        self.element = types.float64 if dtype.kind == "f" else types.int64
        super().__init__(f"span({dtype})")

    @property
    def iterator_type(self) -> "SpanIterator":
        return SpanIterator(self)


class SpanIterator(types.SimpleIteratorType):
    def __init__(self, span: SpanType) -> None:
        self.span = span
        super().__init__(f"iter({span})", span.element)


class StructType(types.Type):
    def __init__(self, struct: StructMeta) -> None:
        self.struct = struct
        super().__init__(struct.__name__)

    @property
    def key(self) -> StructMeta:
        return self.struct

    def can_convert_to(self, _: Any, other: Any) -> Any:
        is_base = isinstance(other, StructType) and issubclass(self.struct, other.struct)
        return Conversion.safe if is_base else None


class ClassType(types.Dummy):
    """A struct or span class that is passed as an argument, as in `new(arena, Factor)`."""

    def __init__(self, kind: type) -> None:
        self.kind = kind
        super().__init__(f"type[{kind.__name__}]")

    @property
    def key(self) -> type:
        return self.kind


@register_model(SpanType)
class SpanModel(models.StructModel):
    def __init__(self, manager: Any, span: SpanType) -> None:
        members = [("data", types.CPointer(span.stored)), ("length", types.int64)]
        super().__init__(manager, span, members)


@register_model(SpanIterator)
class SpanIteratorModel(models.StructModel):
    def __init__(self, manager: Any, iterator: SpanIterator) -> None:
        members = [("span", iterator.span), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, iterator, members)


register_model(StructType)(models.OpaqueModel)
register_model(ClassType)(models.OpaqueModel)
lower_cast(StructType, StructType)(lambda context, builder, source, target, value: value)
typeof_impl.register(StructMeta)(lambda value, _: ClassType(value))


@functools.cache
def numba_type(kind: Any) -> Any:
    """Translate an annotation."""
    if isinstance(kind, StructMeta):
        return StructType(kind)
    if is_span(kind):
        return SpanType(kind.dtype)
    if isinstance(kind, Array):
        dimensions = len(kind.shape) or 1
        return types.Array(
            numba.from_dtype(kind.dtype), dimensions, "C", readonly=not kind.writable
        )
    return {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}[kind]


def lent_type(span: SpanType, writable: bool = False) -> Any:
    """The array as which strategies see a span. Unsigned indices need no wrap-around test."""
    stored = types.uint32 if span.stored == types.int32 else span.stored
    return types.Array(stored, 1, "C", readonly=not writable)


def tag(access: Any, alias_class: str) -> Any:
    """Tell LLVM that this access overlaps only those of its class, so others can be hoisted."""
    module = access.module
    root = module.add_metadata(["simplexjit"])
    node = module.add_metadata([alias_class, root, INT64(0)])
    access.set_metadata("tbaa", module.add_metadata([node, node, INT64(0)]))
    return access


def make_span(builder: Any, data: Any, length: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [data, length])


def make_array(
    context: Any, builder: Any, array_type: Any, span: Any, shape: tuple[int, ...] = ()
) -> Any:
    data, length = cgutils.unpack_tuple(builder, span, 2)
    size = context.get_abi_sizeof(context.get_data_type(array_type.dtype))
    strides = [INT64(size * math.prod(shape[axis + 1 :])) for axis in range(array_type.ndim)]
    array = context.make_array(array_type)(context, builder)
    data = builder.bitcast(data, array.data.type)
    lengths = list(map(INT64, shape)) or [length]
    populate_array(array, data, lengths, strides, INT64(size), meminfo=None)
    return array._getvalue()


def _word_pointer(builder: Any, struct: Any, word: int, stored: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [INT64(WORD * word)], True), stored.as_pointer())


def _stored_types(context: Any, field: Field) -> list[Any]:
    if field.is_vector:
        return [context.get_data_type(numba.from_dtype(field.kind.dtype)).as_pointer(), INT64]
    if field.kind is float:
        return [ir.DoubleType()]
    return [INT64 if field.kind in (int, bool) else cgutils.voidptr_t]


def load_field(context: Any, builder: Any, struct: Any, field: Field) -> Any:
    parts = [
        tag(builder.load(_word_pointer(builder, struct, field.word + part, stored)), field.name)
        for part, stored in enumerate(_stored_types(context, field))
    ]
    if field.is_vector:
        return make_span(builder, *parts)
    return builder.icmp_signed("!=", parts[0], INT64(0)) if field.kind is bool else parts[0]


def store_field(builder: Any, struct: Any, field: Field, value: Any) -> None:
    if field.kind is bool:
        value = builder.zext(value, INT64)
    parts = cgutils.unpack_tuple(builder, value, 2) if field.is_vector else [value]
    for offset, part in enumerate(parts):
        pointer = _word_pointer(builder, struct, field.word + offset, part.type)
        tag(builder.store(part, pointer), field.name)


@infer_global(len)
class SpanLength(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return signature(types.int64, *arguments) if isinstance(arguments[0], SpanType) else None


@infer_global(operator.getitem)
class SpanRead(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        span, index = arguments
        if isinstance(span, SpanType) and isinstance(index, types.Integer):
            return signature(span.element, span, types.int64)
        if isinstance(span, SpanType) and isinstance(index, types.SliceType):
            return signature(span, span, types.slice2_type)
        return None


@infer_global(operator.setitem)
class SpanWrite(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        span, index, value = arguments
        if not isinstance(span, SpanType):
            return None
        if isinstance(value, types.Float) and span.element != types.float64:
            raise errors.TypingError(f"a float cannot be stored in a {span}")
        if isinstance(index, types.SliceType):
            source = span if value == span else span.element
            return signature(types.none, span, types.slice2_type, source)
        if isinstance(index, types.Integer):
            return signature(types.none, span, types.int64, span.element)
        return None


def _require(context: Any, builder: Any, relation: str, left: Any, right: Any) -> None:
    if config.BOUNDSCHECK:
        holds = builder.icmp_unsigned(relation, left, right)
        with cgutils.if_unlikely(builder, builder.not_(holds)):
            message = f"index out of bounds in {builder.module.name}"
            context.call_conv.return_user_exc(builder, IndexError, (message,))


def _element_pointer(context: Any, builder: Any, span: Any, index: Any) -> Any:
    data, length = cgutils.unpack_tuple(builder, span, 2)
    _require(context, builder, "<", index, length)
    return builder.gep(data, [index], True)


def vector_pointer(context: Any, builder: Any, span: Any, index: Any, vector: Any) -> Any:
    _element_pointer(context, builder, span, builder.add(index, INT64(vector.count - 1)))
    return builder.bitcast(_element_pointer(context, builder, span, index), vector.as_pointer())


def _read(context: Any, builder: Any, kind: SpanType, span: Any, index: Any) -> Any:
    value = tag(builder.load(_element_pointer(context, builder, span, index)), kind.name)
    return context.cast(builder, value, kind.stored, kind.element)


def _write(context: Any, builder: Any, kind: SpanType, span: Any, index: Any, value: Any) -> None:
    value = context.cast(builder, value, kind.element, kind.stored)
    tag(builder.store(value, _element_pointer(context, builder, span, index)), kind.name)


def _cut(context: Any, builder: Any, span: Any, bounds: Any) -> Any:
    data, length = cgutils.unpack_tuple(builder, span, 2)
    start, stop = cgutils.unpack_tuple(builder, bounds, 2)
    stop = builder.select(builder.icmp_signed("==", stop, INT64(2**63 - 1)), length, stop)
    _require(context, builder, "<=", stop, length)
    _require(context, builder, "<=", start, stop)
    return make_span(builder, builder.gep(data, [start]), builder.sub(stop, start))


@lower_builtin(len, SpanType)
def _lower_length(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@lower_builtin(operator.getitem, SpanType, types.Integer)
def _lower_read(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return _read(context, builder, sig.args[0], *arguments)


@lower_builtin(operator.setitem, SpanType, types.Integer, types.Any)
def _lower_write(context: Any, builder: Any, sig: Any, arguments: Any) -> None:
    _write(context, builder, sig.args[0], *arguments)


@lower_builtin(operator.getitem, SpanType, types.SliceType)
def _lower_cut(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return _cut(context, builder, *arguments)


@lower_builtin(operator.setitem, SpanType, types.SliceType, types.Any)
def _lower_fill_or_copy(context: Any, builder: Any, sig: Any, arguments: Any) -> None:
    kind, source = sig.args[0], arguments[2]
    target = _cut(context, builder, *arguments[:2])
    data, length = cgutils.unpack_tuple(builder, target, 2)
    if sig.args[2] == kind:
        source_data, source_length = cgutils.unpack_tuple(builder, source, 2)
        _require(context, builder, "==", source_length, length)
        cgutils.raw_memmove(builder, data, source_data, length, kind.stored.bitwidth // 8)
    else:
        with cgutils.for_range(builder, length) as loop:
            _write(context, builder, kind, target, loop.index, source)


@lower_builtin("getiter", SpanType)
def _lower_iterator(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    index = cgutils.alloca_once_value(builder, INT64(0))
    return cgutils.make_anonymous_struct(builder, [arguments[0], index])


@lower_builtin("iternext", SpanIterator)
@iternext_impl(RefType.UNTRACKED)
def _lower_next(context: Any, builder: Any, sig: Any, arguments: Any, result: Any) -> None:
    span, counter = cgutils.unpack_tuple(builder, arguments[0], 2)
    index = builder.load(counter)
    is_valid = builder.icmp_signed("<", index, builder.extract_value(span, 1))
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_read(context, builder, sig.args[0].span, span, index))
        builder.store(cgutils.increment_index(builder, index), counter)


for _span in Span.__subclasses__():
    infer_global(_span, ClassType(_span))
