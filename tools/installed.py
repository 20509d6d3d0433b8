"""Tries FastDiagP as a user installs it: from a built wheel, and from the git URL of the checkout.

Usage: python -m tools.installed. The git URL gives the last commit, the wheel the working tree.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from run import install
from tools.harness import ROOT, chromium, serve

# For each model: a requirement list, and the features to give up.
_PROBLEMS = {
    "smartwatch": ("Cellular,true\nAnalog,true\nCompass,true\nGPS,false\n", ["Analog", "GPS"]),
    "linux": ("CONFIG_EXT4_FS=y\n# CONFIG_BLOCK is not set\n", ["BLOCK"]),
}


def _wheel(folder: Path) -> Path:
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", str(folder), str(ROOT)]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    if tops != {"diagnosis"}:
        sys.exit(f"The wheel installs {sorted(tops)}, not just the package diagnosis.")
    return wheel


def _try(command: str, folder: Path) -> None:
    for model, (text, expected) in _PROBLEMS.items():
        (folder / "wanted").write_text(text)
        arguments = [command, "diagnose", model, "wanted", "--json"]
        answer = json.loads(subprocess.check_output(arguments, cwd=folder))
        if [item["feature"] for item in answer["diagnosis"]] != expected:
            sys.exit(f"On {model}, expected to give up {expected}, but got {answer}.")
    (folder / "Kconfig").write_text('config A\n\tbool "A"\n')
    subprocess.check_output([command, "kconfig", ".", "--output", "own.uvl"], cwd=folder)
    app = command, "app", "--headless", "--port"
    with serve(command=app, folder=folder) as server, chromium() as browser:
        page = browser.new_page()
        page.goto(server.url)
        expect(page.locator(".loser b")).to_have_text(["Analog", "not GPS"], timeout=60_000)


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = [str(programs / "python"), "-m", "pip", "-q", "--disable-pip-version-check"]
        for source in str(_wheel(folder)), f"git+{ROOT.as_uri()}":
            if not install(programs / "python", [source]):
                sys.exit(f"It cannot be installed from {source}.")
            _try(str(programs / "fastdiagp"), folder)
            subprocess.run([*pip, "uninstall", "--yes", "fastdiagp"], check=True)
            print(f"Works when installed from {source}", flush=True)


if __name__ == "__main__":
    main()
