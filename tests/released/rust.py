"""Builds the released Rust programs against today's crates, and runs them. See .ci/released.

Usage, from the root: rust.py RELEASED_TREE OUT_FOLDER MI [TEST_TO_LEAVE_OUT..]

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

# The slowest first.
TESTS = [
    "mi-search/tests/lake/main.rs",
    "mi-estimators/tests/estimators/main.rs",
    "mi-sketch/tests/sketch/main.rs",
    "mi-plugins/tests/plugins/main.rs",
    "mi-cli/tests/cli/main.rs",
    "mi-core/tests/keys.rs",
    "mi-core/tests/registry.rs",
]
EXAMPLES = [
    "mi-estimators/examples/custom_estimator.rs",
    "mi-sketch/examples/aggregator.rs",
    "mi-sketch/examples/hasher.rs",
    "mi-sketch/examples/sampler.rs",
]
PLUGINS = {
    "mi_laplace": "mi-plugins/laplace/src/lib.rs",
    "mi_test_plugin": "mi-plugins/tests/rust-plugin/src/lib.rs",
    "pearson": "mi-plugins/pearson/src/lib.rs",
}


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


def main() -> None:
    """Runs the check."""
    tree, out, mi = map(Path, sys.argv[1:4])
    skips = [f"--skip={name}" for name in sys.argv[4:]]
    metadata = json.loads(run("cargo", "metadata", "--format-version=1", "--filter-platform=host-tuple"))
    version = next(package["version"] for package in metadata["packages"] if package["name"] == "mi-core")
    crates = libraries(metadata)
    folders = [f"-Ldependency={Path(crates['serde']).parent}"]
    crates |= {name: str(out / f"lib{name}.rlib") for name in PLUGINS}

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

    def check(source: str) -> str:
        name = source.removesuffix(".rs").replace("/", "_").replace("-", "_")
        if source in EXAMPLES:
            run(build(source, name))
            return f"{source}: ok"
        report = run(build(source, name, "--test"), "--exact", *skips, cwd=tree / source.partition("/")[0])
        return f"{source}: {report.strip().splitlines()[-1]}"

    def check_api() -> str:
        build(Path(__file__).resolve().with_name("api.rs"), "api", "--crate-type=lib", "--emit=metadata")
        return "api.rs: ok"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        builds = [
            pool.submit(build, file, name, "--crate-type=cdylib,rlib") for name, file in PLUGINS.items()
        ]
        builds.append(pool.submit(build, "tests/reference/src/main.rs", "reference"))
        for done in builds:
            done.result()
        checks = [pool.submit(check_api), *(pool.submit(check, source) for source in TESTS + EXAMPLES)]
        failures = [done.exception() for done in checks if done.exception()]
        print(*(done.exception() or done.result() for done in checks), sep="\n")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
