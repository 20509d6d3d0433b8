"""The kernel's own `make`, on as much of Debian's source as the configuration targets need."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

VERSIONS = ("6.1", "6.12")
NEEDED = "make", "gcc", "flex", "bison"

_UNPACKED = Path(__file__).resolve().parents[2] / ".kernel_cache"
_MEMBERS = "*/Kconfig*", "*/Makefile*", "*/scripts/*", "*/configs/*"
_NAMED = re.compile(r"(?:# )?CONFIG_(\w+)[ =]")


def archive(version: str) -> Path:
    return Path(f"/usr/src/linux-source-{version}.tar.xz")


def is_available(version: str) -> bool:
    return archive(version).is_file() and all(map(shutil.which, NEEDED))


def unpacked(version: str) -> Path:
    """Unpacked once for each build of the archive, however many processes ask at a time."""
    import fcntl  # Tests import this module on Windows too, and then skip.

    packed = archive(version)
    tree = _UNPACKED / f"{version}-{packed.stat().st_size}"
    _UNPACKED.mkdir(exist_ok=True)
    with (_UNPACKED / f"{version}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not tree.is_dir():
            partial = Path(tempfile.mkdtemp(dir=_UNPACKED))
            flags = "--strip-components=1", "--wildcards", *_MEMBERS
            subprocess.run(["tar", "-xf", packed, "-C", partial, *flags], check=True)
            partial.rename(tree)
    return tree


def settings(text: str) -> dict[str, str]:
    """The lines of a .config. Deliberately not our own reader, which is under test."""
    found = re.findall(r"(?m)^CONFIG_(\w+)=(.*)|^# CONFIG_(\w+) is not set", text)
    return {name or unset: "n" if unset else value or '""' for name, value, unset in found}


def lines(values: dict[str, str]) -> str:
    return "".join(
        f"# CONFIG_{name} is not set\n" if value == "n" else f"CONFIG_{name}={value}\n"
        for name, value in values.items()
    )


def merged(base: str, fragment: str) -> str:
    """As merge_config.sh has it: the fragment, after the base's lines for other options."""
    repeated = settings(fragment)
    named = ((line, _NAMED.match(line)) for line in base.splitlines(keepends=True))
    return "".join(line for line, name in named if not name or name[1] not in repeated) + fragment


class Kernel:
    """A build folder, for one call at a time."""

    def __init__(self, tree: Path, build: Path, arch: str = "x86_64") -> None:
        self.tree, self.build = tree, build
        self._command = ["make", "-s", "-C", str(tree), f"O={build}", f"ARCH={arch}"]

    def make(self, target: str, start: str = "", seed: int = 1) -> str:
        """The .config that a target writes. `start` holds the lines to begin with."""
        config, preset = self.build / ".config", self.build / "preset.config"
        for path in config, preset:
            path.write_text(start)
        environment = os.environ | {"KCONFIG_SEED": str(seed), "KCONFIG_ALLCONFIG": str(preset)}
        done = subprocess.run(
            [*self._command, target], env=environment, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise RuntimeError(f"make {target} failed: {done.stderr[-2000:]}")
        return config.read_text()

    def olddefconfig(self, text: str) -> dict[str, str]:
        return settings(self.make("olddefconfig", text))


@contextmanager
def kernel_at(tree: Path, arch: str = "x86_64") -> Iterator[Kernel]:
    with tempfile.TemporaryDirectory() as build:
        yield Kernel(tree.resolve(), Path(build), arch)


if __name__ == "__main__":
    for each in filter(is_available, VERSIONS):
        print(unpacked(each))
