"""Fails if the headers have lost or changed anything that abi.txt records, or have more than it does.

`--record` adds what is new. `--functions` prints the functions that the library must export.
"""

import sys

import c_header

RECORD = c_header.ROOT / "tests" / "abi.txt"


def facts(header: c_header.Header) -> list[str]:
    """One line for each thing that a compiled caller relies on."""
    lines = [f"{name} = {value}" for name, value in header.constants.items()]
    lines += [f"{name}: {signature}" for name, signature in header.functions.items()]
    for name, members in header.structs.items():
        lines += [f"{name}[{at:02}]: {kind} {member}" for at, (member, kind) in enumerate(members)]
        if "struct_size" not in dict(members) and name != "misketch_values":
            lines.append(f"{name} has {len(members)} fields")
    return sorted(lines)


def main() -> None:
    """Runs the check."""
    header = c_header.read()
    if sys.argv[1:] == ["--functions"]:
        print("\n".join(sorted(header.functions.keys() - {"misketch_plugin_entry"})))
        return
    now, recorded = facts(header), RECORD.read_text().splitlines()
    if lost := sorted(set(recorded) - set(now)):
        sys.exit("\n  ".join(["the headers break the ABI; they no longer have:", *lost]))
    if sys.argv[1:] == ["--record"]:
        RECORD.write_text("\n".join(now) + "\n")
    elif new := sorted(set(now) - set(recorded)):
        sys.exit("\n  ".join(["the ABI has grown; run tests/check_abi.py --record to promise:", *new]))


if __name__ == "__main__":
    main()
