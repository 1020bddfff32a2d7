#!/usr/bin/env python3
"""Leaves in dist/ a wheel, an archive and two npm packages for this platform, all with the same binary."""

import argparse
import json
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["workspace"]["package"]
VERSION: str = PACKAGE["version"]
# The platforms that the release workflow builds for, by Node's names for them.
RELEASED = ["linux-x64", "linux-arm64", "darwin-arm64", "win32-x64"]
CPU = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(platform.machine().lower(), platform.machine().lower())
PLATFORM = f"{sys.platform}-{CPU}"
BINARY = "regexam.exe" if sys.platform == "win32" else "regexam"
LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"]
NOTICES = "THIRD-PARTY.txt"
MANUAL = ["README.md", "CONTRIBUTING.md", "docs", "examples/adapter.py", "examples/lesson", "corpus/suite"]


def run(program: str, *arguments: str | Path, cwd: Path = ROOT) -> str:
    found = shutil.which(program) or sys.exit(f"error: {program} is not on the PATH")
    return subprocess.run([found, *arguments], cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def notices() -> str:
    """The licences of the crates in the binary. Crates with the same text share one copy."""
    tree = run("cargo", "tree", "--locked", "-p", "regexam", "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates_by_text: dict[str, list[str]] = {}
    for crate in json.loads(run("cargo", "metadata", "--locked", "--format-version", "1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            files = sorted(Path(crate["manifest_path"]).parent.iterdir())
            named = [file for file in files if file.name.upper().startswith(("LICEN", "COPYING", "NOTICE", "UNLICEN"))]
            texts = [file.read_text(encoding="utf-8", errors="replace") for file in named if file.is_file()]
            for text in texts or [f"{crate['license']}: see {crate['repository']}\n"]:
                crates_by_text.setdefault(text, []).append(f"{crate['name']} {crate['version']}")
    return "".join(f"==== {', '.join(crates)}\n\n{text}\n" for text, crates in crates_by_text.items())


def wheel(out: Path, work: Path) -> Path:
    """Builds the wheel, and returns the binary out of it."""
    # Zig links against an old glibc, and maturin checks that the binary needs no newer one.
    for_linux = ["--zig", "--compatibility", "manylinux2014"] if sys.platform == "linux" else []
    run("maturin", "build", "--locked", "--profile", "dist", "--out", work, *for_linux)
    built = shutil.move(next(work.glob("*.whl")), out)
    with zipfile.ZipFile(built) as files:
        return Path(files.extract(f"regexam-{VERSION}.data/scripts/{BINARY}", work))


def filled(folder: Path, paths: list[str], binary: Path | None = None) -> Path:
    """Copies these paths of the repository into `folder`, and the binary with its notices."""
    (folder / "bin").mkdir(parents=True)
    for path in LICENCES + paths + ([NOTICES] if binary else []):
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (ROOT / path).is_dir() else shutil.copy)(ROOT / path, folder / path)
    if binary:
        Path(shutil.copy(binary, folder / "bin" / BINARY)).chmod(0o755)
    return folder


def npm_package(folder: Path, out: Path, fields: dict[str, object]) -> None:
    common = {"name": folder.name, "version": VERSION, "license": PACKAGE["license"]}
    (folder / "package.json").write_text(json.dumps(common | fields, indent=2) + "\n", encoding="utf-8")
    run("npm", "pack", "--silent", "--pack-destination", out, cwd=folder)


def npm_packages(binary: Path, out: Path, work: Path) -> None:
    native = filled(work / f"regexam-{PLATFORM}", [], binary)
    libc = {"libc": ["glibc"]} if sys.platform == "linux" else {}
    description = f"The regexam binary for {PLATFORM}. Install `regexam` instead"
    npm_package(native, out, {"description": description, "os": [sys.platform], "cpu": [CPU], **libc})

    launcher = filled(work / "regexam", MANUAL)
    shutil.copy(ROOT / "packaging/npm/regexam.cjs", launcher / "bin")
    fields: dict[str, object] = {
        "description": "Finds where a JavaScript regex engine departs from ECMAScript",
        "keywords": PACKAGE["keywords"],
        "bin": {"regexam": "bin/regexam.cjs"},
        "engines": {"node": ">=18"},
        "optionalDependencies": {f"regexam-{name}": VERSION for name in sorted({*RELEASED, PLATFORM})},
    }
    npm_package(launcher, out, fields)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="pack this binary, and make no wheel")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    out = options.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    for old in out.glob("regexam-*"):
        old.unlink()
    (ROOT / NOTICES).write_text(notices(), encoding="utf-8")
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        binary = options.binary or wheel(out, work)
        name = filled(work / f"regexam-{VERSION}-{PLATFORM}", MANUAL, binary).name
        shutil.make_archive(str(out / name), "zip" if sys.platform == "win32" else "gztar", work, name)
        npm_packages(binary, out, work)
    print(*sorted(out.iterdir()), sep="\n")


main()
