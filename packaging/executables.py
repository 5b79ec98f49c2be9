"""Compiling the executable for Linux and for Windows."""

import functools
import os
from dataclasses import dataclass
from pathlib import Path

from project import ROOT, WORK, install_debian_packages, run

DEBIAN_DOCS = Path("/usr/share/doc")


@dataclass(frozen=True)
class Runtime:
    """A library that is linked in and is no crate."""

    name: str
    notices: list[Path]


@dataclass(frozen=True)
class Executable:
    target: str
    profile: str
    # The variables that Cargo gets. With others it would compile everything again.
    env: dict[str, str]
    runtimes: list[Runtime]

    @property
    def cargo_options(self) -> list[str]:
        return ["--locked", "--profile", self.profile, "--target", self.target, "--target-dir", str(WORK)]

    @property
    def file(self) -> Path:
        folder = WORK / self.target / ("debug" if self.profile == "dev" else self.profile)
        return folder / ("niemcl.exe" if "windows" in self.target else "niemcl")


def compiler_flags(*flags: str) -> dict[str, str]:
    """Adds flags that keep the builder's own folders out of the executable."""
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    remapped = [f"--remap-path-prefix={ROOT}=.", f"--remap-path-prefix={cargo_home}=cargo"]
    return {"CARGO_ENCODED_RUSTFLAGS": "\x1f".join([*flags, *remapped])}


def standard_library() -> Runtime:
    sysroot = Path(run("rustc", "--print", "sysroot").strip())
    return Runtime("The Rust standard library", [sysroot / "share/doc/rust/COPYRIGHT-library.html"])


@functools.cache
def linux(profile: str) -> Executable:
    install_debian_packages("libc6-dev")
    glibc = Runtime(
        f"The GNU C Library {run('dpkg-query', '--show', '--showformat=${Version}', 'libc6-dev')}",
        [DEBIAN_DOCS / "libc6-dev/copyright", Path("/usr/share/common-licenses/LGPL-2.1")],
    )
    env = compiler_flags("-Ctarget-feature=+crt-static")
    executable = Executable("x86_64-unknown-linux-gnu", profile, env, [standard_library(), glibc])
    run("cargo", "build", *executable.cargo_options, env=env)
    return executable


@functools.cache
def windows(profile: str) -> Executable:
    target = "x86_64-pc-windows-gnu"
    install_debian_packages("gcc-mingw-w64-x86-64-win32")
    run("rustup", "target", "add", target)
    env = compiler_flags()
    mingw = Runtime(
        "The MinGW-w64 runtime and GCC's runtime library",
        [DEBIAN_DOCS / "mingw-w64-common/copyright", DEBIAN_DOCS / "gcc-mingw-w64-base/copyright"],
    )
    executable = Executable(target, profile, env, [standard_library(), mingw])
    run("cargo", "build", *executable.cargo_options, env=env)
    return executable
