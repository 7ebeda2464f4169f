"""The data types of kernels and their memory layout, as Python sees them."""

import ctypes
import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar, overload

import numpy as np

WORD = 8  # bytes; every field takes one word, or two for an address and a length
T = TypeVar("T", covariant=True)


class Span:
    """A borrowed vector: an address and a length. From Python it is a NumPy array.

    Indices are never negative, and are checked only under NUMBA_BOUNDSCHECK=1.
    """

    dtype: ClassVar[np.dtype[Any]]


if TYPE_CHECKING:

    class _Sequence(Protocol[T]):
        @overload
        def __getitem__(self, index: int, /) -> T: ...
        @overload
        def __getitem__(self, index: slice, /) -> Any: ...
        def __setitem__(self, index: Any, value: Any, /) -> None: ...
        def __len__(self) -> int: ...
        def __iter__(self) -> Iterator[T]: ...

    Floats = _Sequence[float]
    Ints = _Sequence[int]
    Words = _Sequence[int]
    Flags = _Sequence[int]
else:

    class Floats(Span):
        dtype = np.dtype(np.float64)

    class Ints(Span):
        dtype = np.dtype(np.int32)

    class Words(Span):
        dtype = np.dtype(np.int64)

    class Flags(Span):
        dtype = np.dtype(np.int8)


@dataclass(frozen=True)
class Array:
    """Stored as a span, but a true NumPy array to compiled code. Strategies get these."""

    dtype: np.dtype[Any]
    writable: bool
    shape: tuple[int, ...] = ()  # if it is no vector; then it is part of the compiled code


@dataclass(frozen=True)
class Exposed:
    """Where a view's attribute lives: dotted paths from the struct that the view wraps."""

    path: str
    length: str | None
    writable: bool


def exposed(path: str, length: str | None = None, *, writable: bool = False) -> Any:
    """Declare a view's attribute. A span is cut to the field `length`, if one is given."""
    return Exposed(path, length, writable)


def is_span(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Span)


def array_at(address: int, length: int, dtype: np.dtype[Any]) -> np.ndarray:
    if length == 0:
        return np.empty(0, dtype)
    memory = _AnyBytes.from_address(address)
    return np.frombuffer(memoryview(memory), dtype, length)


def checked_span(kind: Any, array: Any) -> tuple[int, int]:
    """Return the address and length of an array that a kernel may treat as a `kind`."""
    if array.dtype == kind.dtype:
        try:
            return _address(_from_buffer(array)), array.size
        except (TypeError, ValueError):  # it is read-only, empty or not contiguous
            if array.flags.c_contiguous:
                return array.ctypes.data, array.size
    raise TypeError(f"a kernel needs a contiguous {kind.dtype} array, not {array.dtype}")


_address, _from_buffer = ctypes.addressof, ctypes.c_char.from_buffer
_AnyBytes = ctypes.c_char * (1 << 46)
_AnyWords = ctypes.c_int64 * (1 << 20)
_AnyFloats = ctypes.c_double * (1 << 20)


class Field:
    """One field of a struct, and the descriptor through which Python reads and writes it."""

    def __init__(self, name: str, kind: Any, word: int) -> None:
        self.name, self.kind, self.word = name, kind, word
        self.is_vector = is_span(kind) or isinstance(kind, Array)
        self.shape = kind.shape if isinstance(kind, Array) else ()

    def __get__(self, struct: "Struct", owner: type) -> Any:
        if struct is None:
            return self
        kind, word = self.kind, struct._words[self.word]
        if self.is_vector:
            array = array_at(word, struct._words[self.word + 1], kind.dtype)
            return array.reshape(self.shape) if self.shape else array
        if isinstance(kind, StructMeta):
            return kind(word, struct) if word else None
        return word

    def __set__(self, struct: "Struct", value: Any) -> None:
        if self.is_vector:
            struct._words[self.word : self.word + 2] = checked_span(self.kind, value)
            struct._owned[self.name] = value
        elif isinstance(value, Struct):
            struct._words[self.word] = value._address
            struct._owned[self.name] = value
        else:
            struct._words[self.word] = value


class _IntField(Field):
    """Scalars have descriptors of their own, since a small solve reads dozens of them."""

    def __get__(self, struct: "Struct", owner: type) -> Any:
        return self if struct is None else struct._words[self.word]

    def __set__(self, struct: "Struct", value: Any) -> None:
        struct._words[self.word] = value


class _BoolField(_IntField):
    def __get__(self, struct: "Struct", owner: type) -> Any:
        return self if struct is None else struct._words[self.word] != 0


class _FloatField(Field):
    def __get__(self, struct: "Struct", owner: type) -> Any:
        return self if struct is None else _AnyFloats.from_address(struct._address)[self.word]

    def __set__(self, struct: "Struct", value: Any) -> None:
        _AnyFloats.from_address(struct._address)[self.word] = value


_SCALAR_FIELDS: dict[Any, type[Field]] = {int: _IntField, bool: _BoolField, float: _FloatField}


class StructMeta(type):
    """Turns the annotations of a class into fields, or into exposed attributes for a view."""

    _fields: dict[str, Field]
    _exposed: dict[str, Exposed]
    _wraps: "StructMeta | None"
    _extents: tuple[tuple[int, ...], ...] = ()  # see `resizing.py`
    _size: int
    _truncation: Any = None  # gives the exception for a number that a field cannot hold, by name

    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> None:
        super().__init__(name, bases, namespace)
        cls._fields = dict(getattr(cls, "_fields", {}))
        cls._exposed = {k: v for b in bases[::-1] for k, v in getattr(b, "_exposed", {}).items()}
        cls._wraps = getattr(cls, "_wraps", None)
        cls._size = getattr(cls, "_size", 0)
        for attribute, kind in inspect.get_annotations(cls).items():
            if isinstance(namespace.get(attribute), Exposed):
                cls._exposed[attribute] = namespace[attribute]
                if not namespace[attribute].path:
                    cls._wraps = kind
            else:
                descriptor = _SCALAR_FIELDS.get(kind, Field)
                field = cls._fields[attribute] = descriptor(attribute, kind, cls._size // WORD)
                cls._size += WORD * (2 if field.is_vector else 1)
                setattr(cls, attribute, field)
                if is_span(kind) and attribute in namespace:
                    extent = namespace[attribute].tolist()
                    cls._extents += ((field.word, kind.dtype.itemsize, *extent),)


class Struct(metaclass=StructMeta):
    """A record that kernels share by address. Its annotations are its fields.

    A field is an int, float, bool, span, another struct, or a `Callable` (a compiled function's
    address). A class whose attributes are all `exposed` is a read-only view of another struct.
    `Cls()` makes a zeroed struct that Python owns; kernels use `new`. An array or a struct that
    Python stores in a field is kept alive by it.
    """

    def __init__(self, address: int = 0, owner: object = None) -> None:
        if not address:
            owner = (ctypes.c_char * (type(self)._size + WORD))()
            address = ctypes.addressof(owner)
        self._address = address
        self._owned: dict[str, object] = {"": owner}  # keeps borrowed memory alive
        self._words: Any = _AnyWords.from_address(address)


def follow(struct: StructMeta, path: str) -> list[tuple[StructMeta, Field]]:
    """Return the fields along a dotted path, each with the struct that holds it."""
    steps = []
    for name in filter(None, path.split(".")):
        steps.append((struct, struct._fields[name]))
        struct = struct._fields[name].kind
    return steps
