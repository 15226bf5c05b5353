"""Compiles an entry point and all that it calls as one program.

With `register_jitable`, numba would optimise and assemble every function on its own, and then again
inside each of its callers, although only the entry point ever runs.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _Piece(JITCodeLibrary):
    """Should numba rename these hooks, compiling is slower, and nothing else changes."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def link_into_callers(function: Callable[..., Any], inline: bool) -> None:
    """Calls to `function` in compiled code then work, with positional arguments."""

    @cache
    def piece(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        contexts = cpu_target.typing_context, cpu_target.target_context
        library = _Piece(cpu_target.target_context.codegen(), function.__name__)
        return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, library)

    class _Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else piece(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(_Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = piece(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)
