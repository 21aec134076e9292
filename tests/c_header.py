"""Reads the functions, structs and constants of misketch.h and misketch_plugin.h."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from pycparser import c_ast, c_parser

ROOT = Path(__file__).resolve().parent.parent
STANDARD = ["bool", "size_t", "int32_t", "uint8_t", "uint32_t", "int64_t", "uint64_t"]


@dataclass
class Header:
    """Types are text such as `char**` or `int32_t(void*,size_t)*`, with aliases resolved and no const."""

    functions: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    opaque: list[str] = field(default_factory=list)
    structs: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    constants: dict[str, int] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)

    def spell(self, node: c_ast.Node) -> str:
        """The text of a type."""
        if isinstance(node, c_ast.PtrDecl):
            return self.spell(node.type) + "*"
        if isinstance(node, c_ast.ArrayDecl):
            return f"{self.spell(node.type)}[{node.dim.value}]"
        if isinstance(node, c_ast.FuncDecl):
            arguments = [self.spell(argument.type) for argument in node.args.params]
            return f"{self.spell(node.type)}({','.join(a for a in arguments if a != 'void')})"
        if isinstance(node, c_ast.TypeDecl):
            return self.spell(node.type)
        name = node.name if isinstance(node, c_ast.Struct) else " ".join(node.names)
        return self.aliases.get(name, name)


def read() -> Header:
    """Both headers."""
    text = "".join((ROOT / "include" / name).read_text() for name in ["misketch_plugin.h", "misketch.h"])
    header = Header(constants={n: int(v) for n, v in re.findall(r"#define (MISKETCH_\w+) (\d+)", text)})
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.S)
    text = re.sub(r"^#if(def __cplusplus| defined).*?^#endif[^\n]*", "", text, flags=re.S | re.M)
    text = "".join(f"typedef int {name};" for name in STANDARD) + re.sub(r"^#.*", "", text, flags=re.M)
    for node in c_parser.CParser().parse(text).ext[len(STANDARD) :]:
        if isinstance(node.type, c_ast.FuncDecl):
            header.functions[node.name] = header.spell(node.type)
            header.parameters[node.name] = [
                (one.name, header.spell(one.type)) for one in node.type.args.params if one.name
            ]
        elif isinstance(node.type, c_ast.Struct):
            header.opaque.append(node.type.name)
        elif isinstance(node, c_ast.Typedef):
            inner = node.type.type
            if not isinstance(inner, c_ast.Struct):
                header.aliases[node.name] = header.spell(node.type)
            elif inner.decls:
                header.structs[node.name] = [
                    (member.name, header.spell(member.type)) for member in inner.decls
                ]
            else:
                header.opaque.append(node.name)
    return header
