"""Sets up a private environment in .venv, and runs FastDiagP from this checkout.

python run.py                 start the app
python run.py test [ARGS]     run the tests, on all cores unless ARGS has -n
python run.py check           lint, and check formatting, types and imports; JavaScript's need npm
python run.py goals [PARTS]   measure the goals of docs/performance.md
python run.py ARGS            any `fastdiagp` command, such as: info linux
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
# A later -n wins. Each process may hold a kernel, a server and a browser, so there are at most 8.
PYTEST = ["pytest", "-n", "auto", "--maxprocesses", "8", "--dist", "worksteal"]


def install(python: Path, requirements: list[str]) -> bool:
    """With the uv that FASTDIAGP_UV names, which is much quicker, or else with pip."""
    uv = os.environ.get("FASTDIAGP_UV")
    if uv and not subprocess.call([uv, "pip", "install", "-q", "--python", python, *requirements]):
        return True
    return not subprocess.call([python, "-m", "pip", "install", "-q", *requirements])


def environment(name: str, requirements: list[str]) -> Path:
    """The folder of programs in a virtual environment that has these requirements."""
    home = ROOT / name
    programs, record = home / ("Scripts" if os.name == "nt" else "bin"), home / "installed.txt"
    installed = record.read_text().splitlines() if record.exists() else []
    if not set(requirements) <= set(installed):
        print(f"Setting up {name}. This takes a minute or two, once.", file=sys.stderr)
        if not installed and subprocess.call([sys.executable, "-m", "venv", "--clear", home]):
            sys.exit("Python could not make an environment. On Debian, install python3-venv.")
        if not install(programs / "python", requirements):
            # The counter's wheel needs glibc 2.34, which a requirement cannot say.
            others = [line for line in requirements if not line.startswith("pyganak")]
            if others == requirements or not install(programs / "python", others):
                sys.exit("The packages could not be installed; pip's message is above.")
            print("Set up without pyganak. Everything but counting works.", file=sys.stderr)
        record.write_text("\n".join([*installed, *requirements]))
    return programs


def check_javascript() -> int:
    """ESLint and tsc, which npm installs into node_modules on first use."""
    if not (npm := shutil.which("npm")):
        print("The JavaScript was not checked, as that needs Node.js and npm.", file=sys.stderr)
        return 1 if os.environ.get("CI") else 0
    wanted, record = (ROOT / "package.json").read_text(), ROOT / "node_modules" / "installed.txt"
    if not record.exists() or record.read_text() != wanted:
        install = [npm, "install", "--silent", "--no-package-lock", "--no-audit", "--no-fund"]
        if subprocess.call(install, cwd=ROOT):
            sys.exit("npm could not install ESLint and TypeScript.")
        record.write_text(wanted)
    return subprocess.call([npm, "run", "--silent", "check"], cwd=ROOT)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("FastDiagP needs Python 3.11 or newer.")
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if not arguments or arguments[0] in ("--port", "--host", "--headless"):
        arguments = ["app", *arguments]
    command, *rest = arguments
    developing = command in ("test", "check", "goals")
    extras = project["optional-dependencies"]["dev"] if developing else []
    programs = environment(".venv", project["dependencies"] + extras)
    python = str(programs / "python")
    os.environ["PYTHONPATH"] = str(ROOT)
    if command == "check":
        tools = ([shutil.which(tool, path=programs) or tool, *more] for tool, *more in CHECKS)
        return max(*(subprocess.call(tool, cwd=ROOT) for tool in tools), check_javascript())
    if developing:
        module = PYTEST if command == "test" else ["benchmarks"]
        return subprocess.call([python, "-m", *module, *rest], cwd=ROOT)
    if os.name == "posix":  # In this process's place, so that signals reach the app.
        os.execv(python, [python, "-m", "diagnosis", *arguments])
    return subprocess.call([python, "-m", "diagnosis", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
