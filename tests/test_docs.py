"""The manual's worked example runs, and its links and paths lead somewhere."""

import re
import shutil
import subprocess
import sys

from diagnosis.algorithms import registry
from tools.harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_example_adds_an_algorithm_with_one_module_and_one_line(tmp_path):
    module, line = re.findall(r"```python\n(.*?)```", page("development.md"), re.DOTALL)
    for folder in "diagnosis", "tests", "tools", "models":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "diagnosis/algorithms/doubling.py").write_text(module, encoding="utf-8")
    with (tmp_path / "diagnosis/algorithms/registry.py").open("a") as file:
        file.write(line)
    (commands,) = re.findall(
        r"```sh\n(python run.py diagnose .*?)```", page("development.md"), re.S
    )
    diagnose, test = (command.split()[2:] for command in commands.splitlines())

    def output(*arguments):
        command = [sys.executable, "-m", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    printed = output("diagnosis", *diagnose, "--html", "run.html")
    assert re.search(r"  Analog\n.*  not GPS\n.*by the algorithm doubling", printed, re.DOTALL)
    assert "Doubling" in (tmp_path / "run.html").read_text(encoding="utf-8")
    assert int(re.search(r"(\d+) passed", output("pytest", *test[1:]))[1]) > 10


def test_the_manual_lists_the_registry():
    text = page("algorithms.md")
    assert set(re.findall(r"^\| `([\w-]+)` \|", text, re.MULTILINE)) == set(registry.ALGORITHMS)
    assert set(re.findall(r"^\*\*`([\w-]+)`\*\*", text, re.MULTILINE)) == set(registry.LOOKAHEADS)


def test_links_lead_to_a_page_and_a_heading():
    for source in PAGES:
        text = re.sub(r"```.*?```", "", source.read_text("utf-8"), flags=re.DOTALL)
        for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            if target.startswith("/"):  # A page of the app.
                continue
            file = source.parent / target if target else source
            assert file.exists(), (source.name, target)
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M) if anchor else [""]
            slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
            assert anchor in slugs, (source.name, target, anchor)


def test_the_source_files_that_the_manual_names_exist():
    folders = "diagnosis", "tools", "tests", "benchmarks"
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.*")]
    files += (path.as_posix() for path in ROOT.glob("*.py"))
    for source in PAGES:
        for name in re.findall(r"`([\w/]+\.(?:py|js))`", source.read_text("utf-8")):
            if not name.endswith(("doubling.py", "kconfiglib.py")):  # These are not ours.
                assert any(file.endswith(f"/{name}") for file in files), (source.name, name)
