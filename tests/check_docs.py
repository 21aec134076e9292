"""Fails unless each code block that follows `<!-- from PATH -->` in the docs is an excerpt of that file."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def squeeze(code: str) -> str:
    """The code without its layout."""
    return " ".join(code.split())


def main() -> None:
    """Runs the check."""
    for page in ["c.md", "cpp.md", "estimator.md", "extending.md", "julia.md", "linking.md"]:
        blocks = re.findall(
            r"<!-- from (\S+) -->\n```\w+\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S
        )
        if not blocks:
            sys.exit(f"docs/{page} quotes no file")
        for path, code in blocks:
            if squeeze(code) not in squeeze((ROOT / path).read_text()):
                sys.exit(f"docs/{page} quotes code that is not in {path}:\n{code}")


if __name__ == "__main__":
    main()
