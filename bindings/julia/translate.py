"""Writes src/generated.jl, the constants, structs and calls of misketch.h in Julia."""

import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent.parent / "tests"))
import c_header  # noqa: E402

OUTPUT = HERE / "src" / "generated.jl"
PLUGIN_ONLY = {"MISKETCH_PLUGIN_ABI", "misketch_exports", "misketch_plugin", "misketch_plugin_entry"}
SCALARS = {
    "bool": "Bool",
    "char": "UInt8",
    "double": "Cdouble",
    "int32_t": "Int32",
    "int64_t": "Int64",
    "size_t": "Csize_t",
    "uint8_t": "UInt8",
    "uint32_t": "UInt32",
    "uint64_t": "UInt64",
    "void": "Cvoid",
}
# Julia's keywords that C allows as names.
KEYWORDS = set(
    "baremodule begin catch elseif end export false finally function global import in isa let local macro "
    "module quote true try using where".split()
)


def name_of(name: str) -> str:
    """A C name as a Julia one."""
    return f'var"{name}"' if name in KEYWORDS else name


def type_of(kind: str) -> str:
    """The Julia type with the layout of a C type."""
    if kind.endswith(")*"):
        return "Ptr{Cvoid}"
    if kind.endswith("*"):
        return f"Ptr{{{type_of(kind[:-1])}}}"
    if found := re.fullmatch(r"(.+)\[(\d+)\]", kind):
        return f"NTuple{{{found[2]},{type_of(found[1])}}}"
    return kind if kind.startswith(("misketch_", "Arrow")) else SCALARS[kind]


def listed(items: Iterable[str]) -> str:
    """Items with commas between them."""
    return ", ".join(items)


def wrapped(code: str, indent: int = 0) -> str:
    """A long line, broken at spaces."""
    return textwrap.fill(code, 110, initial_indent=" " * indent, subsequent_indent=" " * (indent + 4))


def struct(name: str, members: list[tuple[str, str]], filled_by_caller: bool) -> Iterator[str]:
    """A struct. One that can grow gets constructors that outlast its growth."""
    yield f"\nstruct {name}"
    yield from (f"    {name_of(member)}::{type_of(kind)}" for member, kind in members)
    if not filled_by_caller:
        yield "end"
        return
    names = listed(name_of(member) for member, _ in members[1:])
    defaults = listed(f"{name_of(member)}={'C_NULL' if '*' in kind else 0}" for member, kind in members[1:])
    yield wrapped(f"{name}(struct_size, {defaults}) = new(struct_size, {names})", 4)
    yield "end"
    yield wrapped(f"{name}(; {defaults}) = {name}(sizeof({name}), {names})")


def function(name: str, signature: str, parameters: list[tuple[str, str]]) -> Iterator[str]:
    """A function that passes its arguments on. A string is checked for NULs on the way."""
    names = [name_of(parameter) for parameter, _ in parameters]
    kinds = ["Cstring" if kind == "char*" else type_of(kind) for _, kind in parameters]
    kind_tuple = f"({listed(kinds)}{',' * (len(kinds) == 1)})"
    yield "\n" + wrapped(f"{name}({listed(names)}) =")
    result = type_of(signature.partition("(")[0])
    yield wrapped(f"@guarded ccall({listed([f'(:{name}, library)', result, kind_tuple, *names])})", 4)


def source(header: c_header.Header) -> str:
    """The whole file."""
    lines = ["# Generated from misketch.h by translate.py; do not edit.\n"]
    lines += [
        f"const {name} = {value}" for name, value in header.constants.items() if name not in PLUGIN_ONLY
    ]
    lines += ["", *(f"struct {name} end" for name in header.opaque)]
    taken = {kind for parameters in header.parameters.values() for _, kind in parameters}
    for name, members in header.structs.items():
        given = f"{name}*" in taken and f"{name}_free" not in header.functions
        if name not in PLUGIN_ONLY:
            lines += struct(name, members, given and members[0][0] == "struct_size")
    for name, signature in header.functions.items():
        if name not in PLUGIN_ONLY:
            lines += function(name, signature, header.parameters[name])
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    OUTPUT.write_text(source(c_header.read()))
