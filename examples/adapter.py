#!/usr/bin/env python3
"""Python's `re` as an engine: regexam run --engine 'stdio=python3 examples/adapter.py'

It is no JavaScript engine, so there is plenty to find. docs/protocol.md explains the lines.
"""
import re
import sys
import warnings

FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "d": 0, "g": 0, "y": 0}


def decode(token: str) -> str:
    """One Python character for each UTF-16 unit, so that positions need no converting."""
    return "".join(chr(int(token[at : at + 4], 16)) for at in range(1, len(token), 4))


def answer(regex: re.Pattern[str], flags: str, call: str) -> str:
    op, last_index, text = call.split(",")[:3]
    if op != "exec":
        return "Unsupported"
    text, start = decode(text), int(last_index) if "g" in flags or "y" in flags else 0
    find = regex.match if "y" in flags else regex.search
    match = find(text, start) if start <= len(text) else None
    if not match:
        return "null"
    return "spans=" + ",".join("_" if first < 0 else f"{first}-{last}" for first, last in match.regs)


warnings.simplefilter("ignore")
print("regexam:ready 1 Python", sys.version.split()[0], flush=True)
for line in sys.stdin:
    number, pattern, flags, *calls = line.split()
    flags = decode(flags)
    try:
        regex = re.compile(decode(pattern), re.ASCII + sum(FLAGS[flag] for flag in set(flags)))
        answers = [answer(regex, flags, call) for call in calls]
    except re.error:
        answers = ["SyntaxError"] * len(calls)
    except (KeyError, OverflowError, RecursionError):
        answers = ["Unsupported"] * len(calls)
    print(f"regexam:{number}", *answers, flush=True)
