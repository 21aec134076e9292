"""Checks the Julia package against the C headers, without a Julia runtime.

Every file must parse. Every constant, struct layout and `ccall` signature must equal the header's,
none may be missing, and every use of one of them must have the right number of arguments.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import tree_sitter_julia
from tree_sitter import Language, Node, Parser

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent.parent / "tests"))
import c_header  # noqa: E402

PLUGIN_ONLY = {"MISKETCH_PLUGIN_ABI", "misketch_plugin", "misketch_plugin_entry"}
SCALARS = {
    "Cdouble": "double",
    "Csize_t": "size_t",
    "Cstring": "uint8_t*",
    "Cvoid": "void",
    "Int32": "int32_t",
    "Int64": "int64_t",
    "UInt8": "uint8_t",
    "UInt32": "uint32_t",
    "UInt64": "uint64_t",
}
# The package's helpers: where the C function is among their arguments, and how many they append.
HELPERS = {"call": (0, 1), "make": (1, 2), "own": (2, 2), "report": (3, 2)}
# One fault of each kind that the check must find.
FAULTS = [
    ("const MISKETCH_IO = 8", "const MISKETCH_IO = 80"),
    ("    p_value::Cdouble\n", "    p_value::Cfloat\n"),
    ("    mi::Cdouble\n    mi_raw::Cdouble", "    mi_raw::Cdouble\n    mi::Cdouble"),
    ("struct misketch_option\n", "mutable struct misketch_option\n"),
    ("(Ptr{UInt32}, Csize_t)", "(Ptr{UInt32}, Int32)"),
    ("Csize_t), values, rows)", "Csize_t), rows, values)"),
    ("(:misketch_version, library), Ptr{UInt8}", "(:misketch_version, library), Int32"),
    ("@cfunction(callback, Int32", "@cfunction(callback, Cvoid"),
    ("registry.handle, path)", "registry.handle)"),
    ("C.MISKETCH_PRUNE", "C.MISKETCH_PRUNED"),
    ("function c_query(keep,", "function c_query((keep,"),
]


def text(node: Node) -> str:
    """The source of a node."""
    return (node.text or b"").decode()


def walk(node: Node) -> Iterator[Node]:
    """A node and all below it."""
    yield node
    for child in node.named_children:
        yield from walk(child)


def in_c(julia: str) -> str:
    """The C type that a Julia type stands for."""
    if found := re.fullmatch(r"Ptr\{(.+)\}", julia):
        return in_c(found[1]) + "*"
    if found := re.fullmatch(r"NTuple\{(\d+),(.+)\}", julia):
        return f"{in_c(found[2])}[{found[1]}]"
    return SCALARS.get(julia, julia.removeprefix("C."))


def signature(result: Node, arguments: Node) -> str:
    """The C type of a function, from a result type and a tuple of types."""
    return f"{in_c(text(result))}({','.join(in_c(text(kind)) for kind in arguments.named_children)})"


def declarations(header: c_header.Header) -> dict[str, object]:
    """What the package must declare. Julia spells `char` as a byte, and a function pointer as `void*`."""
    expected: dict[str, object] = dict(header.constants)
    expected |= {name: kind.replace("char", "uint8_t") for name, kind in header.functions.items()}
    for name, members in header.structs.items():
        expected[name] = [
            (field, "void*" if "(" in kind else kind.replace("char", "uint8_t")) for field, kind in members
        ]
    return {name: value for name, value in expected.items() if name not in PLUGIN_ONLY}


def declared(node: Node) -> tuple[str, object] | None:
    """The name and the C form of the constant, struct or `ccall` wrapper that a node declares."""
    parts = node.named_children
    if found := re.fullmatch(r"const (MISKETCH_\w+) = (\d+)", text(node)):
        return found[1], int(found[2])
    if node.type == "struct_definition" and text(parts[0]).startswith("misketch_") and len(parts) > 1:
        members = [text(member).split("::") for member in parts[1:]]
        inline = text(node).startswith("struct")
        return text(parts[0]), [
            (name, in_c(kind)) for name, kind in members
        ] if inline else "a mutable struct"
    if node.type == "assignment" and text(parts[-1]).startswith("ccall("):
        name, parameters = parts[0].named_children
        symbol, result, kinds, *values = parts[-1].named_children[1].named_children
        passed_on = [text(value) for value in values] == [text(value) for value in parameters.named_children]
        if (
            text(symbol) == f"(:{text(name)}, library)"
            and passed_on
            and len(values) == kinds.named_child_count
        ):
            return text(name), signature(result, kinds)
        return text(name), "a wrapper that does not pass its arguments to the function of its name"
    return None


def arities(header: c_header.Header) -> dict[str, int]:
    """How many arguments each function and the constructor of each struct take."""
    arity = {name: len(members) for name, members in header.structs.items()}
    arity |= {
        name: 0 if kind.endswith("()") else kind.count(",") + 1 for name, kind in header.functions.items()
    }
    return arity


def misuse(node: Node, header: c_header.Header, arity: dict[str, int]) -> Iterator[str]:
    """What is wrong with the way in which a node uses the C API."""
    parts = node.named_children
    if node.type == "field_expression" and text(node).startswith("C."):
        name = text(node)[2:]
        if name not in arity and name not in header.constants and f"{name}_free" not in arity:
            yield f"the header has no {name}"
    elif node.type == "macrocall_expression" and text(parts[0]) == "@cfunction":
        found = signature(*parts[1].named_children[1:]) + "*"
        if found != dict(header.structs["misketch_estimator_def"])["estimate"]:
            yield f"the callback has the type {found}"
    elif node.type == "call_expression":
        callee, arguments = text(parts[0]), [text(argument) for argument in parts[1].named_children]
        count = len(arguments)
        if callee in HELPERS:
            at, appended = HELPERS[callee]
            callee, count = arguments[at], count - at - 1 + appended
        if callee.startswith("C.") and arity.get(callee[2:]) != count:
            yield f"{callee} takes {arity.get(callee[2:])} arguments, not {count}"


def problems(sources: dict[str, str], header: c_header.Header) -> Iterator[str]:
    """Everything in which the sources differ from the header."""
    parser = Parser(Language(tree_sitter_julia.language()))
    found: dict[str, object] = {}
    arity = arities(header)
    for path, source in sources.items():
        root = parser.parse(source.encode()).root_node
        if root.has_error:
            yield f"{path} does not parse"
            continue
        wrappers = [pair for node in root.named_children if (pair := declared(node))]
        found.update(wrappers)
        if source.count("ccall(") != sum(name in header.functions for name, _ in wrappers):
            yield f"{path} has a ccall that is not the wrapper of a function of the header"
        for node in walk(root):
            yield from (
                f"{path}:{node.start_point.row + 1}: {fault}" for fault in misuse(node, header, arity)
            )
    expected = declarations(header)
    for name in sorted(expected.keys() | found.keys()):
        if expected.get(name) != found.get(name):
            yield f"{name}: the header has {expected.get(name)}, and the package {found.get(name)}"


def main() -> None:
    """Runs the check, and then shows that it can fail."""
    header = c_header.read()
    sources = {str(path.relative_to(HERE)): path.read_text() for path in sorted(HERE.glob("*/*.jl"))}
    if faults := list(problems(sources, header)):
        sys.exit("\n".join(faults))
    for right, wrong in FAULTS:
        if not any(
            problems({path: source.replace(right, wrong) for path, source in sources.items()}, header)
        ):
            sys.exit(f"the check does not notice {wrong!r} in place of {right!r}")
    print(f"{len(sources)} Julia files parse, and {len(declarations(header))} declarations match the header")


if __name__ == "__main__":
    main()
