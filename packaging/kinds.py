"""One function for each kind of file. Each builds the file under target/packaging and returns its path."""

import gzip
import shutil
from pathlib import Path

import notices
from executables import Executable
from project import MANIFEST, PACKAGING, ROOT, VERSION, WORK, empty_folder, run, virtual_environment

MANUAL = ["README.md", "CONTRIBUTING.md", "docs", "examples/towing", "examples/junit", "examples/pytest",
          "schemas/niemcl.schema.json", "schemas/report.schema.json"]
# Each shell's script, where that shell looks for it under a prefix such as /usr/local.
COMPLETIONS = {
    "bash": "share/bash-completion/completions/niemcl",
    "fish": "share/fish/vendor_completions.d/niemcl.fish",
    "zsh": "share/zsh/site-functions/_niemcl",
}


def write(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    else:
        shutil.copy(source, target)


def add_licences(folder: Path, executable: Executable) -> None:
    copy(ROOT / "LICENSE", folder / "LICENSE")
    write(folder / notices.NAME, notices.text(executable))


def add_manual(folder: Path) -> None:
    for name in MANUAL:
        copy(ROOT / name, folder / name)


def add_man_pages_and_completions(prefix: Path, executable: Executable) -> None:
    run(executable.file, "man", empty_folder(prefix / "share/man/man1"))
    for shell, file in COMPLETIONS.items():
        write(prefix / file, run(executable.file, "completions", shell))


def make_readable(folder: Path) -> None:
    """The builder's umask must not decide who can read the installed files."""
    run("chmod", "-R", "u=rwX,go=rX", folder)


def archive_folder(executable: Executable, system: str) -> Path:
    folder = empty_folder(WORK / "stage") / f"niemcl-{VERSION}-x86_64-{system}"
    copy(executable.file, folder / executable.file.name)
    add_licences(folder, executable)
    add_manual(folder)
    return folder


def tar(executable: Executable) -> Path:
    folder = archive_folder(executable, "linux")
    add_man_pages_and_completions(folder, executable)
    copy(PACKAGING / "Containerfile", folder / "Containerfile")
    make_readable(folder)
    file = folder.with_name(f"{folder.name}.tar.gz")
    run("tar", "--create", "--gzip", "--sort=name", "--owner=0", "--group=0", "--numeric-owner",
        "--file", file, folder.name, cwd=folder.parent)
    return file


def windows_zip(executable: Executable) -> Path:
    folder = archive_folder(executable, "windows")
    return Path(shutil.make_archive(str(folder), "zip", folder.parent, folder.name))


def wheel(executable: Executable) -> Path:
    maturin = WORK / "venv/bin/maturin"
    if not maturin.exists():
        run(virtual_environment(WORK / "venv") / "pip", "install", "maturin>=1.17,<2")
    folder = empty_folder(WORK / "stage")
    add_licences(folder, executable)
    copy(ROOT / "README.md", folder / "README.md")
    copy(PACKAGING / "pyproject.toml", folder / "pyproject.toml")
    run(maturin, "build", *executable.cargo_options, "--out", folder, cwd=folder, env=executable.env)
    [file] = folder.glob("*.whl")
    return file


def deb(executable: Executable) -> Path:
    root = empty_folder(WORK / "stage") / "root"
    usr, docs = root / "usr", root / "usr/share/doc/niemcl"
    copy(executable.file, usr / "bin/niemcl")
    add_man_pages_and_completions(usr, executable)
    (usr / "share/zsh/site-functions").rename(usr / "share/zsh/vendor-completions")
    for page in list(usr.glob("share/man/man1/*.1")):
        page.with_suffix(".1.gz").write_bytes(gzip.compress(page.read_bytes(), mtime=0))
        page.unlink()
    add_licences(docs, executable)
    add_manual(docs)
    copy(PACKAGING / "debian/copyright", docs / "copyright")
    copy(PACKAGING / "debian/niemcl.service", usr / "lib/systemd/system/niemcl.service")
    (root / "etc/niemcl").mkdir(parents=True)

    kibibytes = run("du", "--summarize", "--apparent-size", "-k", root).split()[0]
    control = (PACKAGING / "debian/control").read_text()
    write(root / "DEBIAN/control", control.format(version=VERSION, size=kibibytes, summary=MANIFEST["description"]))
    for script in ("postinst", "prerm"):
        copy(PACKAGING / "debian" / script, root / "DEBIAN" / script)
    make_readable(root)
    file = root.with_name(f"niemcl_{VERSION}_amd64.deb")
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, file)
    return file
