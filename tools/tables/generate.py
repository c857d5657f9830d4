#!/usr/bin/env python3
"""Writes the C++ tables from the TSV files in the test data's tables/ folder.

Each module *_tables.py beside this one has generate(tables: Path) -> dict[str, str]: a file's path to its text.
"""
import argparse
import importlib
import os
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if a file is out of date, and write nothing")
    check = parser.parse_args().check
    tables = Path(os.environ.get("SONE_TEST_DATA", ROOT.parent / "shared")) / "tables"
    stale = []
    for module in sorted(HERE.glob("*_tables.py")):
        for name, text in importlib.import_module(module.stem).generate(tables).items():
            path = ROOT / name
            if not path.exists() or path.read_text() != text:
                stale.append(name)
                if not check:
                    path.write_text(text)
    for name in stale:
        print("out of date:" if check else "wrote", name)
    return int(check and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
