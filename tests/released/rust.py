"""Builds a release's Rust programs against today's crates, and runs them. See .ci/released.

Usage, from the root: rust.py RELEASED_TREE OUT_FOLDER MI API_RS [TEST_TO_LEAVE_OUT..]

They are given straight to rustc with the libraries of `cargo test --workspace`. In a workspace of their
own, Cargo would choose other features and compile the dependencies again.
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

# Those with the slowest tests first. The tests of mi-ffi are of its Rust side, which is internal.
CRATES = ["mi-search", "mi-estimators", "mi-sketch", "mi-plugins", "mi-cli", "mi-core", "mi-tables"]
# These examples are studies, which need arguments or input, so they are compiled and not run.
STUDIES = {"calibration", "score_stream"}
# A release need not have all of these plugins and programs. .ci/released runs the programs.
PLUGINS = {
    "mi_laplace": "mi-plugins/laplace/src/lib.rs",
    "mi_mixed_plugin": "mi-plugins/tests/mixed-plugin/src/lib.rs",
    "mi_test_plugin": "mi-plugins/tests/rust-plugin/src/lib.rs",
    "pearson": "mi-plugins/pearson/src/lib.rs",
}
PROGRAMS = {"reference": "tests/reference/src/main.rs", "downstream": "tests/downstream/src/main.rs"}
TYPES_ONLY = ("--crate-type=lib", "--emit=metadata")


def run(*command: object, cwd: Path | None = None, **variables: str) -> str:
    """The output of a command that must succeed."""
    words = list(map(str, command))
    done = subprocess.run(words, cwd=cwd, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nreleased: {' '.join(words[:2])} failed")
    return done.stdout


def libraries(metadata: Any) -> dict[str, str]:
    """The file of each crate of the workspace, and of each that one of them depends on directly."""
    members = set(metadata["workspace_members"])
    nodes = [node for node in metadata["resolve"]["nodes"] if node["id"] in members]
    wanted = members.union(*(node["dependencies"] for node in nodes))
    # The examples bring in the development dependencies.
    messages = run("cargo", "build", "--workspace", "--lib", "--examples", "--quiet", "--message-format=json")
    built = [
        it for it in map(json.loads, messages.splitlines()) if "features" in it and it["package_id"] in wanted
    ]
    # A crate that a macro also uses is built twice, there with fewer features.
    built.sort(key=lambda it: len(it["features"]))
    return {it["target"]["name"]: file for it in built for file in it["filenames"] if file.endswith(".rlib")}


def sources(tree: Path, *patterns: str) -> list[str]:
    """The files of the released crates that match a pattern."""
    found = (file for crate in CRATES for it in patterns for file in sorted((tree / crate).glob(it)))
    return [str(file.relative_to(tree)) for file in found]


def main() -> None:
    """Runs the check."""
    tree, out, mi, api = (Path(word).resolve() for word in sys.argv[1:5])
    skips = [f"--skip={name}" for name in sys.argv[5:]]
    metadata = json.loads(run("cargo", "metadata", "--format-version=1", "--filter-platform=host-tuple"))
    version = next(package["version"] for package in metadata["packages"] if package["name"] == "mi-core")
    crates = libraries(metadata)
    folders = [f"-Ldependency={Path(crates['serde']).parent}"]
    # `misketch` is the facade crate here. In the workspace it is the C library.
    crates |= {name: str(out / f"lib{name}.rlib") for name in [*PLUGINS, "misketch"]}

    def build(source: str | Path, name: str, *flags: str) -> Path:
        externs = [f"--extern={crate}={file}" for crate, file in crates.items() if crate != name]
        package = tree / str(source).partition("/")[0]
        common = ["--edition=2024", "--cap-lints=allow", f"--crate-name={name}", f"--out-dir={out}"]
        variables = {
            "CARGO_MANIFEST_DIR": str(package),
            "CARGO_BIN_EXE_mi": str(mi),
            "CARGO_PKG_VERSION": version,
        }
        run("rustc", tree / source, *common, *flags, *folders, *externs, **variables)
        return out / name

    def name_of(source: str) -> str:
        return source.removesuffix(".rs").replace("/", "_").replace("-", "_")

    def check_test(source: str) -> str:
        program = build(source, name_of(source), "--test")
        report = run(program, "--exact", *skips, cwd=tree / source.partition("/")[0])
        return f"{source}: {report.strip().splitlines()[-1]}"

    def check_example(source: str) -> str:
        if Path(source).stem in STUDIES:
            build(source, name_of(source), *TYPES_ONLY)
        else:
            run(build(source, name_of(source)))
        return f"{source}: ok"

    def check_program(name: str) -> str:
        build(PROGRAMS[name], name)
        return f"{PROGRAMS[name]}: built"

    def check_api() -> str:
        build(api, "api", *TYPES_ONLY)
        return "api.rs: ok"

    build(Path("misketch/src/lib.rs").resolve(), "misketch", "--crate-type=rlib", '--cfg=feature="tables"')
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        builds = [
            pool.submit(build, file, name, "--crate-type=cdylib,rlib")
            for name, file in PLUGINS.items()
            if (tree / file).exists()
        ]
        for done in builds:
            done.result()
        checks = [
            pool.submit(check_api),
            *(pool.submit(check_program, name) for name in PROGRAMS if (tree / PROGRAMS[name]).exists()),
            *(pool.submit(check_test, source) for source in sources(tree, "tests/*/main.rs", "tests/*.rs")),
            *(pool.submit(check_example, source) for source in sources(tree, "examples/*.rs")),
        ]
        failures = [done.exception() for done in checks if done.exception()]
        print(*(done.exception() or done.result() for done in checks), sep="\n")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
