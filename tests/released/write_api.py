"""Prints `api.rs`, a program that uses every public item of a release with its exact types.

Usage: write_api.py FOLDER > COMMIT/api.rs. FOLDER holds rustdoc's JSON of the release (format 57, Rust
1.95), which leaves out hidden items. README.md has the commands that write it.
"""

import itertools
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

CRATES = ["mi_core", "mi_sketch", "mi_estimators", "mi_plugins", "mi_tables", "mi_search"]
# It only re-exports, so its paths are all that it promises.
FACADE = "misketch"
# Where a user finds the items of other crates.
HOMES = {
    "arrow_array": "mi_search::arrow_array",
    "arrow_schema": "mi_search::arrow_schema",
    "ndarray": "mi_core::ndarray",
    "serde_core": "serde",
}
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
NUMBERS = itertools.count()


class Syntax:
    """Types, bounds and signatures as Rust source."""

    def __init__(self, crate: Any) -> None:
        self.paths = crate["paths"]
        self.own = "Self"

    def path(self, path: Any) -> str:
        first, *rest = self.paths[str(path["id"])]["path"]
        if first in ("std", "core", "alloc"):
            first = f"std::{rest[0]}"
        elif rest[-1] == "DeserializeOwned":
            first = "serde::de"
        return f"{HOMES.get(first, first)}::{rest[-1]}{self.arguments(path['args'])}"

    def argument(self, given: Any) -> str:
        ((kind, it),) = given.items()
        return self.type(it) if kind == "type" else str(it["expr"] if kind == "const" else it)

    def arguments(self, given: Any) -> str:
        if not given:
            return ""
        if call := given.get("parenthesized"):
            return f"({', '.join(map(self.type, call['inputs']))}){self.output(call)}"
        angled = given["angle_bracketed"]
        parts = list(map(self.argument, angled["args"]))
        for part in angled["constraints"]:
            equal, bounds = part["binding"].get("equality"), part["binding"].get("constraint")
            parts.append(
                part["name"] + (f" = {self.type(equal['type'])}" if equal else f": {self.bounds(bounds)}")
            )
        return f"<{', '.join(parts)}>" if parts else ""

    def output(self, call: Any) -> str:
        return f" -> {self.type(call['output'])}" if call["output"] else ""

    def trait(self, bound: Any) -> str:
        lifetimes = ", ".join(param["name"] for param in bound["generic_params"])
        prefix = "?" if bound.get("modifier") == "maybe" else f"for<{lifetimes}> " if lifetimes else ""
        return prefix + self.path(bound["trait"])

    def bounds(self, bounds: Any) -> str:
        kept = [bound for bound in bounds if "use" not in bound]
        return " + ".join(bound.get("outlives") or self.trait(bound["trait_bound"]) for bound in kept)

    def type(self, given: Any) -> str:
        ((kind, it),) = given.items()
        match kind:
            case "primitive" | "generic":
                return self.own if it == "Self" else str(it)
            case "resolved_path":
                return self.path(it)
            case "borrowed_ref":
                inner = self.type(it["type"])
                start = f"&{it['lifetime'] + ' ' if it['lifetime'] else ''}{'mut ' * it['is_mutable']}"
                return start + (f"({inner})" if " + " in inner else inner)
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in it)})"
            case "impl_trait":
                return f"impl {self.bounds(it)}"
            case "dyn_trait":
                return "dyn " + " + ".join(filter(None, [*map(self.trait, it["traits"]), it["lifetime"]]))
            case "qualified_path":
                return f"{self.type(it['self_type'])}::{it['name']}"
        raise ValueError(f"a type of an unknown kind: {given}")

    def generics(self, *scopes: Any, first: tuple[str, ...] = ()) -> tuple[str, str]:
        """The parameters in angle brackets, and the `where` clause."""
        lifetimes, types, clauses = [], list(first), []
        for scope in scopes:
            for param in scope["params"]:
                ((kind, it),) = param["kind"].items()
                if kind == "lifetime":
                    lifetimes.append(param["name"])
                elif kind == "const":
                    types.append(f"const {param['name']}: {self.type(it['type'])}")
                elif not it["is_synthetic"]:
                    types.append(": ".join(filter(None, [param["name"], self.bounds(it["bounds"])])))
            for clause in scope["where_predicates"]:
                it = clause["bound_predicate"]
                clauses.append(f"{self.type(it['type'])}: {self.bounds(it['bounds'])}")
        params = ", ".join(lifetimes + types)
        return f"<{params}>" if params else "", f" where {', '.join(clauses)}" if clauses else ""

    def signature(self, name: str, function: Any, *scopes: Any, first: tuple[str, ...] = ()) -> str:
        """Outside a trait's implementation, `self` is an ordinary argument, and a borrowed result is its."""
        params, where = self.generics(*scopes, function["generics"], first=first)
        inputs = [
            f"{'self' if given == 'self' and self.own == 'Self' else f'a{at}'}: {self.type(kind)}"
            for at, (given, kind) in enumerate(function["sig"]["inputs"])
        ]
        output = self.output(function["sig"])
        receiver = dict(function["sig"]["inputs"][:1]).get("self", {}).get("borrowed_ref")
        if self.own != "Self" and receiver and not receiver["lifetime"] and ("&" in output or "'_" in output):
            inputs[0], params = inputs[0].replace("&", "&'s ", 1), f"<'s, {params[1:] or '>'}"
            output = output.replace("'_", "'s").replace("&'", "\0").replace("&", "&'s ").replace("\0", "&'")
        const = "const " * function["header"]["is_const"]
        return f"{const}fn {name}{params}({', '.join(inputs)}){output}{where}"


class Uses:
    """One line of Rust for each promise that a crate makes."""

    def __init__(self, name: str, crate: Any) -> None:
        self.name, self.crate, self.syntax = name, crate, Syntax(crate)

    def item(self, number: int) -> tuple[Any, str, Any]:
        item = self.crate["index"][str(number)]
        ((kind, inner),) = item["inner"].items()
        return item, kind, inner

    def lines(self) -> Iterator[str]:
        for number in self.item(self.crate["root"])[2]["items"]:
            item, kind, inner = self.item(number)
            path = f"{self.name}::{item['name'] or inner['name']}"
            yield f"use {path} as _;"
            if kind == "use" and str(inner["id"]) in self.crate["index"]:
                item, kind, inner = self.item(inner["id"])
            if kind in ("struct", "enum"):
                yield from self.data(path, item, kind, inner)
                yield from self.blocks([self.item(block)[2] for block in inner["impls"]], inner["generics"])
            elif kind == "trait":
                yield from self.trait(path, inner)
            elif kind == "function":
                yield self.call(path, inner)
            elif kind == "constant":
                yield f"const _: {self.syntax.type(inner['type'])} = {path};"

    def call(self, path: str, function: Any, *scopes: Any, first: tuple[str, ...] = ()) -> str:
        signature = self.syntax.signature(f"f{next(NUMBERS)}", function, *scopes, first=first)
        arguments = ", ".join(f"a{at}" for at in range(len(function["sig"]["inputs"])))
        params = [param for param in function["generics"]["params"] if "lifetime" not in param["kind"]]
        named = ", ".join(param["name"] for param in params if not param["name"].startswith("impl "))
        return f"{signature} {{ {path}{f'::<{named}>' if named else ''}({arguments}) }}"

    def pattern(self, path: str, item: Any, shape: Any) -> str:
        """A match arm that names every field and its type, with `..` only where a user needs it."""
        shape = {} if isinstance(shape, str) else next(iter(shape.values()))
        shape = {"fields": shape, "has_stripped_fields": None in shape} if isinstance(shape, list) else shape
        fields = [self.item(number) for number in shape.get("fields", []) if number is not None]
        parts = [f"{field['name']}: a{at}" for at, (field, _, _) in enumerate(fields)]
        if shape.get("has_stripped_fields") or "non_exhaustive" in item["attrs"]:
            parts.append("..")
        types = "".join(
            f" is::<{self.syntax.type(field[2])}>(&raw const *a{at});" for at, field in enumerate(fields)
        )
        return f"{path} {{ {', '.join(parts)} }} => {{{types} }}"

    def data(self, path: str, item: Any, kind: str, inner: Any) -> Iterator[str]:
        params, where = self.syntax.generics(inner["generics"])
        names = ", ".join(param["name"] for param in inner["generics"]["params"])
        yield f"fn f{next(NUMBERS)}{params}(a: &{path}<{names}>){where} {{ match a {{"
        if kind == "struct":
            yield "    " + self.pattern(path, item, inner["kind"])
        for variant, _, shape in map(self.item, inner.get("variants", [])):
            yield "    " + self.pattern(f"{path}::{variant['name']}", variant, shape["kind"])
        is_open = kind == "enum" and ("non_exhaustive" in item["attrs"] or inner["has_stripped_variants"])
        yield "    _ => {} } }" if is_open else "} }"

    def blocks(self, blocks: list[Any], declared: Any) -> Iterator[str]:
        """Calls a type's methods, and asks for its traits."""
        traits: dict[tuple[str, ...], list[str]] = {}
        for block in blocks:
            trait = block["trait"]
            if block["blanket_impl"] or block["is_negative"] or (trait and trait["path"] in UNSTABLE_TRAITS):
                continue
            self.syntax.own = own = self.syntax.type(block["for"])
            if trait:
                # rustdoc leaves a type's own bounds out of its automatic traits.
                generics = declared if block["is_synthetic"] else block["generics"]
                traits.setdefault((own, *self.syntax.generics(generics)), []).append(self.syntax.path(trait))
                continue
            for item, kind, inner in map(self.item, block["items"]):
                if kind == "function":
                    yield self.call(f"<{own}>::{item['name']}", inner, block["generics"])
                else:
                    path = f"{own.partition('<')[0]}::{item['name']}"
                    yield f"const _: {self.syntax.type(inner['type'])} = {path};"
        for (own, params, where), names in traits.items():
            yield f"fn f{next(NUMBERS)}{params}(a: {own}) -> impl {' + '.join(names)}{where} {{ a }}"

    def trait(self, path: str, trait: Any) -> Iterator[str]:
        """Calls each method. `Least` implements what is required, and `Most` all there is."""
        items, generics = [self.item(number) for number in trait["items"]], trait["generics"]
        params, where = self.syntax.generics(generics)
        if generics["params"]:
            path += f"<{', '.join(param['name'] for param in generics['params'])}>"
        if trait["is_dyn_compatible"] and all(kind != "assoc_type" for _, kind, _ in items):
            yield f"fn f{next(NUMBERS)}{params}(_: &dyn {path}){where} {{}}"
        self.syntax.own = "This"
        for item, kind, inner in items:
            if kind == "function":
                yield self.call(
                    f"<This as {path}>::{item['name']}", inner, generics, first=(f"This: {path}",)
                )
        if any("generic" in self.item(number)[2]["for"] for number in trait["implementations"]):
            return
        self.syntax.own = "Self"
        for own in ("Least", "Most"):
            yield f"impl{params} {path} for {own}{where} {{"
            for item, kind, inner in items:
                if kind == "assoc_type":
                    yield f"    type {item['name']} = ();"
                elif kind == "assoc_const" and (own == "Most" or inner["value"] is None):
                    yield f"    const {item['name']}: {self.syntax.type(inner['type'])} = panic!();"
                elif kind == "function" and (own == "Most" or not inner["has_body"]):
                    yield f"    {self.syntax.signature(item['name'], inner)} {{ loop {{}} }}"
            yield "}"


def facade_paths(crates: dict[str, Any], name: str, path: str, module: int | None = None) -> Iterator[str]:
    """The path of every item of a module, and of the modules and crates of ours that it offers."""
    index = crates[name]["index"]
    for number in index[str(crates[name]["root"] if module is None else module)]["inner"]["module"]["items"]:
        item = index[str(number)]
        ((kind, inner),) = item["inner"].items()
        yield (own := f"{path}::{item['name'] or inner['name']}")
        if kind == "module":
            yield from facade_paths(crates, name, own, number)
        elif kind == "use" and name == FACADE and inner["source"] in crates:
            yield from facade_paths(crates, inner["source"], own)


def main() -> None:
    """Prints the program."""
    print("// Written by write_api.py from the released commit. It is compiled and never run. Do not edit.")
    print("#![allow(warnings)]\nstruct Least;\nstruct Most;\nfn is<T: ?Sized>(_: *const T) {}")
    files = {name: Path(sys.argv[1], f"{name}.json") for name in [*CRATES, FACADE]}
    crates = {name: json.loads(file.read_text("utf-8")) for name, file in files.items()}
    for name in CRATES:
        print("", *Uses(name, crates[name]).lines(), sep="\n")
    print("", *(f"use {path} as _;" for path in facade_paths(crates, FACADE, FACADE)), sep="\n")


if __name__ == "__main__":
    main()
