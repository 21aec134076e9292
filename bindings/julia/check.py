"""Checks the Julia package against the C headers, without a Julia runtime.

The generated file must be up to date and every file must parse. Every use of the C API must name something
that it has, with the right number of arguments or with fields that exist.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import translate
import tree_sitter_julia
from tree_sitter import Language, Node, Parser

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent.parent / "tests"))
import c_header  # noqa: E402

GENERATED = str(translate.OUTPUT.relative_to(HERE))
# The package's helpers: where the C function is among their arguments, and how many they append.
HELPERS = {"call": (0, 1), "make": (1, 2), "own": (2, 2), "report": (3, 2), "augment_report": (1, 2)}
# One fault of each kind that the check must find.
FAULTS = [
    ("const MISKETCH_IO = 8", "const MISKETCH_IO = 80"),
    ("@cfunction(hash_keys, Int32", "@cfunction(hash_keys, Cvoid"),
    ("load_plugin, handle, file)", "load_plugin, handle)"),
    ("C.MISKETCH_PRUNE", "C.MISKETCH_PRUNED"),
    ("key_count=length(query.keys)", "keys_count=length(query.keys)"),
    ("C.misketch_version()", "ccall(:misketch_version, Cstring, ())"),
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


def callback_types(header: c_header.Header) -> set[str]:
    """The result and argument types of each function pointer of the header, as Julia writes them."""
    kinds = [kind for members in header.structs.values() for _, kind in members if kind.endswith(")*")]
    return {
        f"{translate.type_of(result)}({','.join(map(translate.type_of, arguments.split(',')))})"
        for result, arguments in (kind.removesuffix(")*").split("(") for kind in kinds)
    }


def misuse(node: Node, header: c_header.Header) -> Iterator[str]:
    """What is wrong with the way in which a node uses the C API."""
    parts = node.named_children
    if node.type == "field_expression" and text(node).startswith("C."):
        name = text(node)[2:]
        if name not in {*header.functions, *header.structs, *header.constants, *header.opaque}:
            yield f"the header has no {name}"
    elif node.type == "macrocall_expression" and text(parts[0]) == "@cfunction":
        result, kinds = parts[1].named_children[-2:]
        found = f"{text(result)}({','.join(map(text, kinds.named_children))})".replace("C.", "")
        if found not in callback_types(header):
            yield f"the header has no callback of the type {found}"
    elif node.type == "call_expression":
        callee, arguments = text(parts[0]), [text(argument) for argument in parts[1].named_children]
        if callee == "ccall":
            yield "a ccall is not in the generated file"
        if callee in HELPERS:
            at, appended = HELPERS[callee]
            callee, arguments = arguments[at], arguments[at + 1 :] + [""] * appended
        expected = (header.structs | header.parameters).get(callee.removeprefix("C."), [])
        if callee.startswith("C.") and text(parts[1]).startswith("(;"):
            named = {argument.partition("=")[0] for argument in arguments if not argument.endswith("...")}
            yield from (f"{callee} has no field {name}" for name in named - dict(expected).keys())
        elif callee.startswith("C.") and len(arguments) != len(expected):
            yield f"{callee} takes {len(expected)} arguments, not {len(arguments)}"


def problems(sources: dict[str, str], header: c_header.Header) -> Iterator[str]:
    """Everything in which the sources differ from the header."""
    if sources[GENERATED] != translate.source(header):
        yield f"{GENERATED} is out of date; run python3 bindings/julia/translate.py"
    parser = Parser(Language(tree_sitter_julia.language()))
    for path, source in sources.items():
        root = parser.parse(source.encode()).root_node
        if root.has_error:
            yield f"{path} does not parse"
        elif path != GENERATED:
            for node in walk(root):
                yield from (f"{path}:{node.start_point.row + 1}: {fault}" for fault in misuse(node, header))


def main() -> None:
    """Runs the check, and then shows that it can fail."""
    header = c_header.read()
    sources = {str(path.relative_to(HERE)): path.read_text() for path in sorted(HERE.rglob("*.jl"))}
    if faults := list(problems(sources, header)):
        sys.exit("\n".join(faults))
    for right, wrong in FAULTS:
        if not any(
            problems({path: source.replace(right, wrong) for path, source in sources.items()}, header)
        ):
            sys.exit(f"the check does not notice {wrong!r} in place of {right!r}")
    print(f"{len(sources)} Julia files parse and match the header")


if __name__ == "__main__":
    main()
