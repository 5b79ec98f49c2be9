"""The project's folders and version, and installing the tools that packaging needs."""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGING = ROOT / "packaging"
DIST = ROOT / "target/dist"
# Cargo would put the dist profile's own files in target/dist, so it gets this folder.
WORK = ROOT / "target/packaging"
MANIFEST = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]
VERSION = MANIFEST["version"]


def run(*words: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None) -> str:
    """Returns the standard output. Standard error goes to the user."""
    environment = os.environ | (env or {})
    return subprocess.run(words, cwd=cwd, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def install_debian_packages(*names: str) -> None:
    def is_installed(name: str) -> bool:
        query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}", name]
        return subprocess.run(query, capture_output=True, text=True).stdout == "installed"

    if missing := [name for name in names if not is_installed(name)]:
        apt = ([] if os.geteuid() == 0 else ["sudo"]) + ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
        run(*apt, "update")
        run(*apt, "install", "--yes", "--no-install-recommends", *missing)


def virtual_environment(folder: Path) -> Path:
    """Makes a Python environment in the folder, and returns the folder of its programs."""
    try:
        import ensurepip  # Debian's Python has this only with python3-venv.
    except ImportError:
        install_debian_packages("python3-venv")
    run("python3", "-m", "venv", folder)
    return folder / "bin"


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
