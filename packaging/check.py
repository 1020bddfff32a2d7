#!/usr/bin/env python3
"""Installs each package in a folder such as dist/, away from the checkout and with no Rust on the PATH, and uses it."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# A folder such as /usr/bin may hold both, and must then stay.
PATH = os.pathsep.join(it for it in os.get_exec_path() if not shutil.which("cargo", path=it) or shutil.which("npm", path=it))


def run(work: Path, code: int, program: str | Path, *arguments: str | Path) -> str:
    found = shutil.which(str(program), path=PATH) or sys.exit(f"error: {program} is not there")
    ran = subprocess.run(
        [found, *arguments], cwd=work, env=os.environ | {"PATH": PATH}, capture_output=True, encoding="utf-8", check=False
    )
    if ran.returncode != code:
        sys.exit(f"error: {ran.args} gave {ran.returncode}, not {code}\n{ran.stdout}{ran.stderr}")
    return ran.stdout


def use(work: Path, package: str, *regexam: str | Path) -> None:
    """Passes a right engine, finds a fault of the embedded Boa, and refuses a bad argument."""
    run(work, 0, *regexam, "run", "--engine", "pikevm", "--cases", "2000")
    found = run(work, 1, *regexam, "run", "--engine", "boa", "--known", "none", "--seed", "1", "--fail-fast")
    if "expected" not in found:
        sys.exit(f"error: {package} shows no finding:\n{found}")
    run(work, 2, *regexam, "run", "--engine", "nothing")
    print(f"{package} works")


def main(dist: Path, work: Path) -> None:
    [archive] = [*dist.glob("*.tar.gz"), *dist.glob("*.zip")]
    shutil.unpack_archive(archive, work / "archive")
    use(work, archive.name, next(work.glob("archive/*/bin/regexam*")))

    (work / "package.json").write_text("{}")
    run(work, 0, "npm", "install", "--offline", "--ignore-scripts", "--no-audit", *dist.glob("*.tgz"))
    use(work, "npx regexam", "npx", "--offline", "regexam")

    for wheel in dist.glob("*.whl"):
        use(work, "uvx regexam", "uvx", "--offline", "--no-cache", "--from", wheel, "regexam")


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
    main(Path(sys.argv[1]).resolve(), Path(temporary))
