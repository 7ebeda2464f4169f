"""Compiling kernels and users' rules with Numba. Imported only when there is one to compile."""

import contextlib
import functools
import pickle
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, get_args, get_origin

import numba
from llvmlite import ir
from numba import extending
from numba.core import cgutils, compiler, config, errors, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.ir import SetAttr
from numba.core.registry import cpu_target
from numba.core.rewrites import Rewrite, register_rewrite
from numba.core.runtime import rtsys
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr

from .functions import Compiled, Inline, Kernel
from .layout import Array, StructMeta, follow, is_span
from .loops import keep_loops_rolled
from .lowering import PRIMITIVES
from .numba_types import (
    StructType,
    lent_type,
    load_field,
    make_array,
    make_span,
    numba_type,
    store_field,
)


@contextlib.contextmanager
def _compiling() -> Iterator[None]:
    """Hold Numba's lock. Kernels cannot be interpreted, so NUMBA_DISABLE_JIT is set aside."""
    with global_compiler_lock:
        disabled, config.DISABLE_JIT = config.DISABLE_JIT, False
        try:
            yield
        finally:
            config.DISABLE_JIT = disabled


def _compile(function: Callable[..., Any], arguments: Any, returns: Any, **options: Any) -> Any:
    flags = compiler.Flags()
    flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    # Users' code is linked as Numba does it, which printing and `objmode` need to reach Python.
    flags.no_compile = not options.get("nrt")
    flags.error_model = "numpy"
    for name, value in options.items():
        setattr(flags, name, value)
    with _compiling():
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = target.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        add_module = library.add_ir_module
        library.add_ir_module = lambda module: add_module(keep_loops_rolled(module))
        result = compiler.compile_extra(
            typing, target, function, tuple(arguments), returns, flags, {}, library=library
        )
        if not options.get("forceinline"):
            library.get_pointer_to_function(result.fndesc.llvm_func_name)
        return result


def compile_kernel(kernel: Kernel) -> tuple[str, bytes]:
    """Return a kernel's symbol and object file."""
    arguments = map(numba_type, kernel.parameters)
    result = _compile(kernel.function, arguments, numba_type(kernel.returns))
    for function in result.library._final_module.functions:
        if function.is_declaration and function.name.startswith(("NRT_", "numba_")):
            raise SystemError(f"{kernel} needs {function.name}, so it cannot load without Numba")
    return result.fndesc.llvm_func_name, result.library._get_compiled_object()


def compile_rule(
    function: Callable[..., Any], parameters: list[Any], returns: Any, boundscheck: bool
) -> tuple[int, object]:
    """Return the address of a user's function, and the object that keeps it alive."""
    arguments = [numba_type(kind) for kind in parameters]
    result = _compile(function, arguments, None, nrt=True, boundscheck=boundscheck)
    found = types.unliteral(result.signature.return_type)
    if found != numba_type(returns):
        if returns is None or not isinstance(found, types.Integer):
            wanted = "nothing" if returns is None else "an integer on every path"
            raise errors.TypingError(f"it must return {wanted}, not {found}")
        result = _compile(function, arguments, types.int64, nrt=True, boundscheck=boundscheck)
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name), result


def save_rule(result: Any) -> tuple[str, bytes] | None:
    """Return its symbol and its library, unless that holds addresses or objects of this process."""
    if result.library.has_dynamic_globals or result.environment.consts:
        return None
    return result.fndesc.llvm_func_name, pickle.dumps(result.library.serialize_using_object_code())


def load_rule(symbol: str, saved: bytes) -> tuple[int, object]:
    with _compiling():
        (target := cpu_target.target_context).refresh()
        rtsys.initialize(target)
        library = target.codegen().unserialize_library(pickle.loads(saved))
        return library.get_pointer_to_function(symbol), library


@functools.cache
def _compile_inline(helper: Inline, arguments: tuple[Any, ...]) -> Any:
    is_users = not (helper.__module__ or "").startswith("simplexjit.")  # and so may allocate
    options = {"forceinline": True, "nrt": is_users, "boundscheck": helper.boundscheck}
    return _compile(helper.function, arguments, None, **options)


def _signature(kinds: Any, returns: Any) -> Any:
    return numba_type(returns)(*map(numba_type, kinds))


def _type_call(callee: Compiled, arguments: tuple[Any, ...]) -> Any:
    if isinstance(callee, Kernel):
        return _signature(callee.parameters, callee.returns)
    if isinstance(callee, Inline):
        plain = tuple(types.int64 if isinstance(a, types.Integer) else a for a in arguments)
        return _compile_inline(callee, tuple(map(types.unliteral, plain))).signature
    return PRIMITIVES[callee][0](*arguments)


def _call_address(context: Any, builder: Any, address: Any, sig: Any, arguments: Any) -> Any:
    convention = context.call_conv
    function_type = convention.get_function_type(sig.return_type, sig.args)
    function = builder.bitcast(address, function_type.as_pointer())
    # Numba gives each call a zeroed slot for its exception. Here all share that of the caller.
    with builder.goto_entry_block():
        result = builder.alloca(function_type.args[0].pointee)
    exception = convention._get_excinfo_argument(builder.function)
    packed = context.get_arg_packer(sig.args).as_arguments(builder, arguments)
    code = builder.call(function, [result, exception, *packed])
    status = convention._get_return_status(builder, code, builder.load(exception))
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return context.get_returned_value(builder, sig.return_type, builder.load(result))


def _address_in_slot(builder: Any, kernel: Kernel) -> Any:
    slot = builder.module.globals.get(kernel.publish())
    return builder.load(slot or ir.GlobalVariable(builder.module, cgutils.voidptr_t, kernel.name))


def _emit_call(callee: Compiled, context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    if isinstance(callee, Kernel):
        return _call_address(context, builder, _address_in_slot(builder, callee), sig, arguments)
    if isinstance(callee, Inline):
        helper = _compile_inline(callee, sig.args)
        context.add_linking_libs([helper.library])
        return context.call_internal(builder, helper.fndesc, sig, arguments)
    return PRIMITIVES[callee][1](context, builder, sig, *arguments)


def _template(name: str, type_call: Callable[..., Any], emit: Callable[..., Any]) -> type:
    """Make the template through which Numba types a call, and register its emitter."""

    def generic(self: Any, arguments: tuple[Any, ...], keywords: Any) -> Any:
        return None if keywords else type_call(arguments)

    key = type(name, (), {})
    extending.lower_builtin(key, types.VarArg(types.Any))(lambda *arguments: emit(*arguments))
    return type(name, (AbstractTemplate,), {"key": key, "generic": generic})


@functools.cache
def _function_type(callee: Compiled) -> Any:
    type_call, emit = functools.partial(_type_call, callee), functools.partial(_emit_call, callee)
    kind = types.Function(_template(callee.name, type_call, emit))
    kind.callee = callee
    return kind


extending.typeof_impl.register(Compiled)(lambda callee, _: _function_type(callee))


@extending.lower_cast(types.Function, types.BoundFunction)
def _load_address(context: Any, builder: Any, kind: Any, *_: Any) -> Any:
    """A kernel can be assigned to a field that holds a function."""
    return _address_in_slot(builder, kind.callee)


@functools.cache
def _method_type(owner: StructType, name: str) -> Any:
    """The type of `struct.name(...)`, for a method or a field that holds a function."""
    field = owner.struct._fields.get(name)

    def type_call(arguments: tuple[Any, ...]) -> Any:
        if field is None:
            sig = _type_call(getattr(owner.struct, name), (owner, *arguments))
            return sig.replace(args=sig.args[1:], recvr=owner, pysig=None)
        return _signature(*get_args(field.kind)).replace(recvr=owner)

    def emit(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        if field is None:
            return _emit_call(getattr(owner.struct, name), context, builder, sig, arguments)
        address = load_field(context, builder, arguments[0], field)
        own = _signature(*get_args(field.kind))
        return _call_address(context, builder, address, own, arguments[1:])

    return types.BoundFunction(_template(f"{owner}.{name}", type_call, emit), owner)


def _exposed_type(view: StructMeta, name: str) -> Any:
    assert view._wraps is not None
    steps = follow(view._wraps, view._exposed[name].path)
    kind = steps[-1][1].kind if steps else view._wraps
    if is_span(kind):
        return lent_type(numba_type(kind), view._exposed[name].writable)
    return numba_type(kind)


@infer_getattr
class StructAttributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> Any:
        struct = owner.struct
        if name in struct._exposed:
            return _exposed_type(struct, name)
        if name in struct._fields and get_origin(struct._fields[name].kind) is None:
            return numba_type(struct._fields[name].kind)
        if name in struct._fields or isinstance(getattr(struct, name, None), Compiled):
            return _method_type(owner, name)
        return None


@extending.lower_getattr_generic(StructType)
def _get_attribute(context: Any, builder: Any, owner: StructType, value: Any, name: str) -> Any:
    struct = owner.struct
    if name in struct._fields:
        field = struct._fields[name]
        loaded = load_field(context, builder, value, field)
        if isinstance(field.kind, Array):
            return make_array(context, builder, numba_type(field.kind), loaded, field.shape)
        return loaded

    def load(path: str) -> Any:
        assert struct._wraps is not None
        found = value
        for _, field in follow(struct._wraps, path):
            found = load_field(context, builder, found, field)
        return found

    where, kind = struct._exposed[name], _exposed_type(struct, name)
    loaded = load(where.path)
    if where.length is not None:
        loaded = make_span(builder, builder.extract_value(loaded, 0), load(where.length))
    return make_array(context, builder, kind, loaded) if isinstance(kind, types.Array) else loaded


@register_rewrite("after-inference")
class _KeepAssignedTypes(Rewrite):
    """Numba would cast a value to its field's type before `_set_attribute` could see the loss."""

    def match(self, function: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        for assignment in block.find_insts(SetAttr):
            owner, given = typemap[assignment.target.name], typemap[assignment.value.name]
            if isinstance(owner, StructType) and owner.struct._truncation:
                del calltypes[assignment]
                calltypes[assignment] = types.none(owner, types.unliteral(given))
        return False


@extending.lower_setattr_generic(StructType)
def _set_attribute(context: Any, builder: Any, sig: Any, arguments: Any, name: str) -> None:
    field = sig.args[0].struct._fields.get(name)
    if field is None or isinstance(field.kind, Array):
        raise errors.TypingError(f"{name} cannot be assigned to")
    given, kind = sig.args[1], numba_type(field.kind) if not get_origin(field.kind) else sig.args[1]
    value = context.cast(builder, arguments[1], given, kind)
    may_lose = field.kind is bool or (field.kind is int and isinstance(given, types.Float))
    if sig.args[0].struct._truncation and may_lose and isinstance(given, types.Number):
        stored = context.cast(builder, value, kind, types.float64)
        wanted = context.cast(builder, arguments[1], given, types.float64)
        with cgutils.if_unlikely(builder, builder.fcmp_unordered("!=", stored, wanted)):
            error, message = sig.args[0].struct._truncation(name)
            context.call_conv.return_user_exc(builder, error, (message,))
    store_field(builder, arguments[0], field, value)


@extending.intrinsic
def _propagate(_: Any, status: Any, exception: Any) -> Any:
    def emit(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        convention = context.call_conv
        pointer_type = convention._get_excinfo_argument(builder.function).type.pointee
        code = builder.trunc(arguments[0], ir.IntType(32))
        record = builder.inttoptr(arguments[1], pointer_type)
        found = convention._get_return_status(builder, code, record)
        with builder.if_then(found.is_error):
            convention.return_status_propagate(builder, found)
        return context.get_dummy_value()

    return types.none(status, exception), emit


@functools.cache
def _raiser() -> Any:
    with _compiling():
        return numba.njit("none(int64, int64)")(lambda status, info: _propagate(status, info))


def raise_again(status: int, exception: int) -> NoReturn:
    """Raise the exception that compiled code left behind."""
    _raiser()(status, exception)
    raise SystemError(f"a kernel returned the unknown status {status}")
