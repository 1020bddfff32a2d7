"""Runs the suite on regress, which counts in bytes: pip install regress; python3 run.py [SKIP…]

Each SKIP is an id or a word of `needs`.
"""
import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import regress

# This binding takes UTF-8, has no String methods, checks no flags, and always searches from the start.
SKIP = {"utf16", "method", "invalid-flags", "flag-g", "flag-y", *sys.argv[1:]}


def span(found: slice | None) -> list[int] | None:
    return None if found is None else [found.start, found.stop]


def passes(case: dict[str, Any]) -> bool:
    try:
        regex = regress.Regex(case["pattern"], case["flags"])
    except regress.RegressError:
        return bool(case["expect"] == "SyntaxError")
    match = regex.find(case["input"])
    if match is None or not isinstance(case["expect"], list):
        return match is None and case["expect"] is None
    spans = [span(match.group(number)) for number in range(len(case["expect"]))]
    named = all(span(match.named_group(name)) == own for name, own in case.get("groups", {}).items())
    return named and spans == case["expect"]


counts: Counter[str] = Counter()
for file in sorted(file for file in Path(__file__).resolve().parent.parent.glob("*.json") if file.name != "schema.json"):
    for case in json.loads(file.read_text(encoding="utf-8")):
        if SKIP & {case["id"], *case["needs"]}:
            counts["skipped"] += 1
        elif passes(case | case.get("utf8", {})):
            counts["passed"] += 1
        else:
            counts["failed"] += 1
            print("FAIL", case["id"], case["about"])
print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
sys.exit(1 if counts["failed"] else 0)
