"""Sets Ninefold up in `.venv`, then runs it. Needs only Python's standard library.

python bootstrap.py              open the window
python bootstrap.py solve FILE   any command of `ninefold`
python bootstrap.py test         run the tests; further arguments go to pytest
python bootstrap.py benchmark    run the benchmarks
python bootstrap.py setup        set up for the tests, and run nothing
"""

import ctypes
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# What Qt needs on Linux, with its package on Debian and on Fedora. Whichever is missing, Qt itself
# blames xcb-cursor0.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}
FONT = ("fonts-dejavu-core", "dejavu-sans-fonts")


def say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)


def succeeds(*command: object) -> bool:
    """Its output goes to stderr, so that stdout holds only the program's own."""
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    return subprocess.call([str(part) for part in command], stdout=sys.stderr, env=quiet) == 0


def missing_packages() -> "list[tuple[str, str]]":
    missing = []
    for library, packages in LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(packages)
    return missing if any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")) else [*missing, FONT]


def install_system_libraries() -> None:
    missing = missing_packages() if sys.platform == "linux" else []
    if not missing:
        return
    if shutil.which("apt-get"):
        names = sorted({debian for debian, _ in missing})
        commands = [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", *names]]
    elif shutil.which("dnf"):
        commands = [["dnf", "install", "-y", *sorted({fedora for _, fedora in missing})]]
    else:
        say(f"Qt needs what Debian calls {', '.join(name for name, _ in missing)}. Install them.")
        return
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or (shutil.which("sudo") and succeeds("sudo", "-n", "true")):
        say("Installing the system libraries that Qt needs…")
        for command in commands:
            succeeds(*prefix, *command)
    if missing_packages():
        line = " && ".join(shlex.join(["sudo", *command]) for command in commands)
        say(f"Qt needs some system libraries. To install them, run:\n\n    {line}\n")


def install_packages(extra: str) -> None:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = {*project["dependencies"], *project["optional-dependencies"].get(extra, ())}
    record = ENVIRONMENT / "installed.txt"
    had = set(record.read_text().splitlines()) if record.exists() and PYTHON.exists() else set()
    if wanted <= had:
        return
    say("Installing Ninefold's libraries into .venv. This is needed only once.")
    if not had and not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("No virtual environment could be made. On Debian: sudo apt install python3-venv")
    if not succeeds(PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", *wanted):
        sys.exit("The libraries could not be installed; the reason is above. Run this again.")
    record.write_text("\n".join(sorted(wanted | had)))


def hand_over(*arguments: str) -> int:
    """Ctrl+C is for the program to answer: it keeps the best design so far."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows can't replace a process, and sends Ctrl+C to all that share the console.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Ninefold needs Python 3.11 or later.")
    task = arguments[0] if arguments else ""
    install_system_libraries()
    install_packages("test" if task == "setup" else task)
    modules = {"test": "pytest", "benchmark": "tests.benchmarks"}
    if task in modules:
        os.chdir(ROOT)
        return hand_over("-m", modules[task], *arguments[1:])
    return 0 if task == "setup" else hand_over(str(ROOT / "main.py"), *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
