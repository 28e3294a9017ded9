"""Builds dist/railpull-VERSION-win64.zip without Windows. `make windows` runs it.

Python comes from conda-forge, and the libraries are the Windows wheels from PyPI.
"""

import asyncio
import importlib.metadata
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path, PurePath

import pefile
import rattler
import ziglang
from manual import write_manual

PYTHON = "3.12"
MOST_BYTES = 80_000_000

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build" / "windows"
APP = WORK / "app"
LIBRARIES = APP / "python" / "Lib" / "site-packages"
STEM = "python" + PYTHON.replace(".", "")

UNUSED_IN_PYTHON = """test idlelib tkinter turtle.py turtledemo ensurepip lib2to3 venv pydoc_data
    site-packages __pycache__ _test* _ctypes_test* _tkinter* _msi* msilib xx* *.ico""".split()
UNUSED_IN_LIBRARIES = """bin .lock **/tests **/*.pyi **/*.h **/*.lib **/*.pyx **/*.pxd **/*.pxi
    **/*.c matplotlib/mpl-data/sample_data PIL/_avif.* railpull-*/direct_url.json""".split()
PART_OF_WINDOWS = """advapi32 bcrypt bcryptprimitives comctl32 crypt32 gdi32 iphlpapi kernel32 ntdll
    ole32 oleaut32 propsys psapi rpcrt4 shell32 user32 version winmm ws2_32""".split()


def main() -> None:
    shutil.rmtree(APP, ignore_errors=True)
    packages = asyncio.run(fetch_python(WORK / "windows-python", rattler.Subdir("win-64")))
    asyncio.run(fetch_python(WORK / "own-python", rattler.Subdir.current()))

    copy_python(WORK / "windows-python")
    install_wheels(LIBRARIES, ROOT)
    for pattern in UNUSED_IN_LIBRARIES:
        for path in list(LIBRARIES.glob(pattern)):
            remove(path)
    copy_needed_dlls(WORK / "windows-python")
    compile_bytecode(WORK / "own-python" / "bin" / "python")
    compile_launchers()
    copy_licences(packages)
    shutil.copytree(ROOT / "examples", APP / "examples", ignore=shutil.ignore_patterns("*.md"))
    write_manual(ROOT, APP)
    print(write_zip())


async def fetch_python(folder: Path, platform: rattler.Subdir) -> list[rattler.RepoDataRecord]:
    """Installs Python for this platform, and returns the packages that it consists of."""
    is_own = platform == rattler.Subdir.current()
    packages = await rattler.solve(
        ["conda-forge"],
        [f"python {PYTHON}.*"],
        platforms=[platform, "noarch"],
        virtual_packages=rattler.VirtualPackage.detect() if is_own else None,
    )
    await rattler.install(packages, folder, WORK / "cache", platform=platform, show_progress=False)
    return packages


def copy_python(source: Path) -> None:
    unused = shutil.ignore_patterns(*UNUSED_IN_PYTHON)
    for folder in ("DLLs", "Lib"):
        shutil.copytree(source / folder, APP / "python" / folder, ignore=unused)
    shutil.copy(source / "python.exe", APP / "python")
    # With this file, Python ignores the registry, its environment variables and other Pythons.
    (APP / "python" / f"{STEM}._pth").write_text(f"{STEM}.zip\nDLLs\nLib\\site-packages\n")


def install_wheels(folder: Path, *requirements: str | Path) -> None:
    """This uses uv, since pip judges conditions such as `sys_platform` by the machine it is on."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--link-mode=copy"]
    command += ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON}"]
    command += ["--python", sys.executable, "--reinstall-package=railpull", "--target", folder]
    subprocess.run([*command, *requirements], check=True)


def copy_needed_dlls(source: Path) -> None:
    """Follows the imports of all machine code. Wine has DLLs that a PC lacks, so no test would."""
    offered = {
        path.name.lower(): path
        for folder in (source / "Library" / "bin", source)
        for path in folder.glob("*.dll")
    }
    waiting = [path for path in APP.rglob("*") if path.suffix in (".exe", ".dll", ".pyd")]
    present = {path.name.lower() for path in waiting} | {f"{name}.dll" for name in PART_OF_WINDOWS}
    while waiting:
        binary = waiting.pop()
        for name in imported_dlls(binary) - present:
            if name not in offered:
                sys.exit(f"{binary} needs {name}, which is neither in the zip nor in Windows.")
            waiting.append(Path(shutil.copy(offered[name], APP / "python")))
            present.add(name)


def imported_dlls(binary: Path) -> set[str]:
    with pefile.PE(binary, fast_load=True) as image:
        table = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        image.parse_data_directories([table], import_dllnames_only=True)
        names = {
            entry.dll.decode().lower() for entry in vars(image).get("DIRECTORY_ENTRY_IMPORT", ())
        }
    return {name for name in names if not name.startswith("api-ms-win-")}  # Windows 10 has these


def compile_bytecode(python: Path) -> None:
    """The bytecode is not checked against the sources, since unzipping shifts their times.

    The standard library becomes one archive, because Explorer is slow to unzip many small files.
    """
    library = APP / "python" / "Lib"
    command = [python, "-m", "compileall", "-q", "-j0", "--invalidation-mode=unchecked-hash"]
    subprocess.run([*command, "-s", APP, LIBRARIES], check=True)
    standard = [path for path in library.iterdir() if path != LIBRARIES]
    subprocess.run([*command, "-s", APP, "-b", *standard], check=True)
    with zipfile.ZipFile(APP / "python" / f"{STEM}.zip", "w") as archive:
        for path in sorted(library.rglob("*.pyc")):
            if LIBRARIES not in path.parents:
                archive.write(path, path.relative_to(library))
    for path in standard:
        remove(path)


def compile_launchers() -> None:
    command = [sys.executable, "-m", "ziglang", "cc", "--target=x86_64-windows-gnu", "-Os", "-s"]
    command += ["-Wall", "-Werror", ROOT / "windows" / "launcher.c"]
    environment = {**os.environ, "ZIG_GLOBAL_CACHE_DIR": str(WORK / "cache" / "zig")}
    for name, flag in (("railpull.exe", "-DSTART=0"), ("Start railpull.exe", "-DSTART=1")):
        subprocess.run([*command, flag, "-o", APP / name], check=True, env=environment)


def copy_licences(packages: list[rattler.RepoDataRecord]) -> None:
    """Gives each part of the zip a folder with its licence. The build stops if one has none."""
    zig = Path(ziglang.__file__).parent
    parts = {"launchers": [zig / "LICENSE", zig / "lib" / "libc" / "mingw" / "COPYING"]}
    shipped = {path.name for path in (APP / "python").iterdir()}
    for package in packages:
        folder = WORK / "cache" / f"{package.name.normalized}-{package.version}-{package.build}"
        is_shipped = not shipped.isdisjoint(path.name for path in folder.rglob("*.dll"))
        if is_shipped and package.license != "blessing":  # SQLite's word for the public domain
            parts[f"{package.name.normalized}-{package.version}"] = [
                path
                for path in folder.glob("info/licenses/**/*")
                if path.is_file() and is_text(path)
            ]
    for wheel in importlib.metadata.distributions(path=[str(LIBRARIES)]):
        parts[f"{wheel.name}-{wheel.version}"] = [
            Path(file.locate())
            for file in wheel.files or ()
            if is_licence(file) and Path(file.locate()).exists()
        ]
    (APP / "licences").mkdir()
    (APP / "licences" / "sqlite.txt").write_text("SQLite is in the public domain.\n")
    for name, files in parts.items():
        if not files:
            sys.exit(f"{name} brings no licence, so it cannot go into the zip.")
        texts = (file.read_text("utf-8", "replace") for file in files)
        (APP / "licences" / f"{name}.txt").write_text(f"\n{'=' * 79}\n\n".join(texts), "utf-8")


def is_licence(file: importlib.metadata.PackagePath) -> bool:
    named_so = file.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))
    return (named_so or "licenses" in file.parts) and is_text(file)


def is_text(file: PurePath) -> bool:
    return file.suffix.lower() not in (".py", ".pyc", ".docx", ".rtf")


def write_zip() -> Path:
    (railpull,) = importlib.metadata.distributions(name="railpull", path=[str(LIBRARIES)])
    name = f"railpull-{railpull.version}"
    draft = WORK / "railpull.zip"
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(APP.rglob("*")):
            if path.is_file():
                archive.write(path, name / path.relative_to(APP))
    if draft.stat().st_size > MOST_BYTES:
        sys.exit(f"{draft} has {draft.stat().st_size:,} bytes. The limit is {MOST_BYTES:,}.")
    (ROOT / "dist").mkdir(exist_ok=True)
    return Path(shutil.copy(draft, ROOT / "dist" / f"{name}-win64.zip"))


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
