import json
import os
import socket
import subprocess
import sys

import pytest

from diagnosis import load_model, load_requirements, read_trace, write_uvl
from diagnosis.bench.results import read_runs, summarise
from diagnosis.cli import main
from diagnosis.commands import all_commands
from diagnosis.commands.abbreviations import RELEASED, expand
from diagnosis.paths import MODELS
from diagnosis.solving import available_cores
from tests.oracles import pigeons

EXAMPLE = MODELS / "examples/smartwatch.csv"
ANSWER = [{"feature": "Analog", "selected": True}, {"feature": "GPS", "selected": False}]


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        assert main([*map(str, arguments)]) == status
        return capsys.readouterr()

    return command


def test_diagnose(run, tmp_path):
    assert "Compass requires GPS" in run("diagnose", "smartwatch", EXAMPLE).out
    flags = "--json", "--alternatives", 9, "--trace", tmp_path / "t", "--lookahead", "paper"
    answer = json.loads(run("diagnose", "smartwatch", EXAMPLE, *flags, "--max-gcc", 10).out)
    assert list(answer) == [
        "consistent",
        "diagnosis",
        "checks",
        "seconds",
        "algorithm",
        "requirements",
        "alternatives",
    ]
    assert (answer["consistent"], answer["diagnosis"], answer["checks"]) == (False, ANSWER, 5)
    assert (len(answer["alternatives"]), answer["alternatives"][0]) == (4, ANSWER)
    assert len(read_trace((tmp_path / "t").read_bytes()).checks) == 10


def test_quickxplain(run, tmp_path):
    assert "Cellular and Analog exclude" in run("quickxplain", "smartwatch", EXAMPLE).out
    flags = "--json", "--workers", 3, "--trace", tmp_path / "t", "--html", tmp_path / "h"
    answer = json.loads(run("quickxplain", "smartwatch", EXAMPLE, *flags).out)
    assert [item["feature"] for item in answer["conflict"]] == ["Cellular", "Analog"]
    assert (answer["checks"], len(answer["requirements"])) == (4, 4)
    assert read_trace((tmp_path / "t").read_bytes()).conflicts == (0b11,)
    assert "QuickXplain" in (tmp_path / "h").read_text()
    (tmp_path / "fine").write_text("Cellular\n")
    answer = json.loads(run("quickxplain", "smartwatch", tmp_path / "fine", "--json").out)
    assert answer["conflict"] == []


def test_hsdag(run, tmp_path):
    flags = "--json", "--html", tmp_path / "h"
    answer = json.loads(run("hsdag", "smartwatch", EXAMPLE, *flags).out)
    assert (answer["diagnoses"][0], len(answer["diagnoses"]), answer["complete"]) == (
        ANSWER,
        4,
        True,
    )
    assert [len(conflict) for conflict in answer["conflicts"]] == [2, 2]
    assert "HS-DAG" in (tmp_path / "h").read_text()
    text = run("hsdag", "smartwatch", EXAMPLE, "--limit", 1).out
    assert "1. Analog, not GPS" in text
    assert "Stopped early (--limit 1)" in text


@pytest.mark.parametrize(("command", "key"), [("quickxplain", "conflict"), ("hsdag", "diagnoses")])
def test_a_stopped_search_claims_nothing(run, tmp_path, command, key):
    (tmp_path / "m.uvl").write_text(write_uvl(pigeons(14)))
    (tmp_path / "list").write_text("Hard\nA\n")
    arguments = command, tmp_path / "m.uvl", tmp_path / "list", "--time-limit", 0.1
    answer = json.loads(run(*arguments, "--json", status=3).out)
    assert (answer[key] or None, answer["stopped"]) == (None, "time limit")
    assert "Stopped" in run(*arguments, status=3).out


def test_every_abbreviation_that_a_release_accepted_still_works(run):
    answer = json.loads(run("diagnose", "smartwatch", EXAMPLE, "--max", 3, "--j", "--i").out)
    assert answer["diagnosis"] == ANSWER
    parsers = all_commands().parser._subparsers._group_actions[0].choices
    for command, releases in RELEASED.items():
        flags = []
        for added in releases:
            flags += (f"--{flag}" for flag in added.split())
            assert set(flags) <= set(parsers[command]._option_string_actions)
            for flag in flags:
                for short in (flag[:end] for end in range(3, len(flag))):
                    if sum(other.startswith(short) for other in flags) == 1:
                        assert expand([command, short]) == [command, flag]
    for command, parser in parsers.items():  # A new flag must not be the start of a released one.
        assert all(expand([command, flag])[1] == flag for flag in parser._option_string_actions)


def test_the_answer_names_the_algorithm_that_ran(run, tmp_path):
    def ran(file, *flags):
        return json.loads(run("diagnose", "smartwatch", file, "--json", *flags).out)["algorithm"]

    (tmp_path / "long").write_text("Cellular\nAnalog\n" * 300)
    assert (ran(EXAMPLE), ran(EXAMPLE, "--algorithm", "ordered")) == ("fastdiagp", "ordered")
    assert ran(tmp_path / "long") == "ordered"
    assert ran(tmp_path / "long", "--lookahead", "best-first") == "fastdiagp"


def test_any_number_of_alternatives_may_be_asked_for(run):
    flags = "--json", "--alternatives", "9" * 5000
    assert len(json.loads(run("diagnose", "smartwatch", EXAMPLE, *flags).out)["alternatives"]) == 4


def test_help_prints_in_an_ascii_locale():
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "diagnosis", "bench", "--help"]
    assert b"--simulate N,..." in subprocess.check_output(command, env=plain)


def test_the_best_product(run, tmp_path):
    (tmp_path / "m.uvl").write_text(
        "features\n R\n  or\n   A {Price 3.5}\n   B {Price 2}\n   C {Price 7}\n"
    )
    (tmp_path / "w").write_text("sum(Price) <= 6\nC\n")
    arguments = "diagnose", tmp_path / "m.uvl", tmp_path / "w"
    for flag, total, on in ("--minimize", 2, ["R", "B"]), ("--maximize", 5.5, ["R", "A", "B"]):
        best = json.loads(run(*arguments, flag, "Price", "--json").out)["best"]
        assert (best["attribute"], best["total"]) == ("Price", total)
        assert [item["feature"] for item in best["product"] if item["selected"]] == on
    assert "The lowest Price is 2" in run(*arguments, "--minimize", "Price").out
    assert "Price" in run(*arguments, "--minimize", "Size", status=2).err


def test_change(run, tmp_path):
    for name, text in ("base", "Wifi\nAnalog\n"), ("w1", "Camera\n"), ("w2", "E-ink\n"):
        (tmp_path / name).write_text(text)
    arguments = "change", "smartwatch", tmp_path / "base", tmp_path / "w1", tmp_path / "w2"
    assert "Camera requires High Resolution" in run(*arguments).out
    for output in tmp_path / "new.json", tmp_path / "new.xml", tmp_path / "new":
        answer = json.loads(run(*arguments, "--json", "--output", output).out)
        product = load_requirements(output, load_model("smartwatch"))
        assert {"Wifi", "Camera", "not Analog", "High Resolution"} < set(map(str, product))
    assert answer["diagnosis"] == [{"feature": "E-ink", "selected": True}]
    assert answer["changes"] == [{"feature": "Camera", "selected": True}]
    assert [item["feature"] for item in answer["follows"]] == ["Analog", "High Resolution"]
    assert answer["reasons"]["changes"] == ["You want Camera."]
    assert "cannot hold. Nothing needs" in run(*arguments, "--keep", "Analog").out


def test_change_on_a_kernel_never_counts_an_unknown_wish_as_met(run, tmp_path):
    base, wishes = tmp_path / "base", tmp_path / "wishes"
    base.write_text("CONFIG_64BIT=y\nCONFIG_NET=y\nCONFIG_MODULES=y\nCONFIG_OF_OTHER_DAYS=y\n")
    wishes.write_text("CONFIG_BT_HCIVHCI=m\nCONFIG_NOT_YET_WRITTEN=y\n")
    output = run("change", "linux", base, wishes, "--json", "--output", tmp_path / "fragment")
    assert "OF_OTHER_DAYS" in output.err
    assert [(d["feature"], d["unknown"]) for d in json.loads(output.out)["diagnosis"]] == [
        ("NOT_YET_WRITTEN", True)
    ]
    assert "CONFIG_BT=m\n" in (tmp_path / "fragment").read_text()
    run("change", "linux", base, wishes, "--output", base, status=2)
    assert "OF_OTHER_DAYS" in base.read_text()


def test_the_run_is_written_as_a_page(run, tmp_path):
    run("diagnose", "smartwatch", EXAMPLE, "--html", tmp_path / "run.html")
    assert (tmp_path / "run.html").read_text(encoding="utf-8").lower().startswith("<!doctype html")


def test_lookahead(run):
    nodes = json.loads(run("lookahead", "smartwatch", EXAMPLE, "--max-gcc", 10, "--json").out)[
        "nodes"
    ]
    assert (len(nodes), [node["id"] for node in nodes if not node["new"]]) == (11, ["1.2.1.1"])
    assert nodes[-2] == {"id": "1.2.2.2", "check": ANSWER[:1], "new": True}
    assert "1.2.2.1  {Cellular, Compass}  (case 1.1)" in run("lookahead", "smartwatch", EXAMPLE).out


def test_info_and_models(run):
    info = json.loads(run("info", "pc", "--json").out)
    assert (info["format"], info["dead"], info["core"][0]) == ("UVL", ["Floppy drive"], "PC")
    assert "Core features (3): Smartwatch, Connector and Screen" in run("info", "smartwatch").out
    assert "linux-2.6.33: " in run("models").out


def test_unknown_features(run, tmp_path):
    (tmp_path / "w.csv").write_text("Cellular,true\nAnalogue,true\n")
    refused = run("diagnose", "smartwatch", tmp_path / "w.csv", status=2)
    assert (refused.out, refused.err.count("\n")) == ("", 1)
    assert all(part in refused.err for part in ("w.csv, line 2", '"Analog"', "--ignore-unknown"))
    skipped = run("diagnose", "smartwatch", tmp_path / "w.csv", "--ignore-unknown", "--json")
    assert json.loads(skipped.out)["consistent"]
    assert "Analogue" in skipped.err


def test_bad_input_is_one_message_and_status_2(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments in (
            ("diagnose", "nothing", EXAMPLE),
            ("diagnose", "smartwatch", tmp_path),
            ("diagnose", "smartwatch", EXAMPLE, "--workers", 999),
            ("diagnose", "smartwatch", EXAMPLE, "--trace", tmp_path / "no/folder"),
            ("info", tmp_path),
            ("bench", "smartwatch", "--authors"),
            ("app", "--port", taken.getsockname()[1]),
        ):
            output = run(*arguments, status=2)
            lines = [line for line in output.err.splitlines() if not line.startswith("Read ")]
            assert (output.out, len(lines)) == ("", 1)


def test_a_repair_is_never_printed_as_the_diagnosis(run, tmp_path):
    (tmp_path / "m.uvl").write_text(write_uvl(pigeons(14)))
    (tmp_path / "w").write_text("A\nHard\n")
    arguments = "diagnose", tmp_path / "m.uvl", tmp_path / "w", "--time-limit", 0.2
    text = run(*arguments, status=3).out
    assert "not yet minimal" in text
    assert "preferred" not in text
    answer = json.loads(run(*arguments, "--json", status=3).out)
    assert (answer["diagnosis"], answer["stopped"]) == (None, "time limit")
    assert {"feature": "Hard", "selected": True} in answer["repair"]


def test_every_command_says_what_is_not_enforced(run, tmp_path):
    (tmp_path / "m.uvl").write_text("features\n\tA {Brand 'x'}\nconstraints\n\tlen(A.Brand) < 2\n")
    (tmp_path / "w").write_text("A")
    for command in "diagnose", "lookahead", "info":
        files = [tmp_path / "m.uvl", tmp_path / "w"][: 1 if command == "info" else 2]
        assert "len(A.Brand) < 2" in run(command, *files).out.partition("Not enforced: ")[2]
        assert json.loads(run(command, *files, "--json").out)["not_enforced"]


def test_bench_keeps_measured_and_simulated_apart(run, tmp_path):
    output = run(
        "bench", "car", "--sizes", "1,4", "--each", 2, "--simulate", 48, "--csv", tmp_path / "b"
    )
    assert "100%" in output.err
    runs = read_runs((tmp_path / "b").read_bytes(), "b")
    assert {run.diagnosis_size for run in runs} == {1, 4}
    assert {run.workers for run in runs if run.kind == "simulated"} == {1, 48}
    summary = summarise(runs)
    assert list(summary[summary["workers"] == 1]["speedup"]) == [1] * 4
    assert list(summary["efficiency"] * summary["workers"]) == pytest.approx(
        list(summary["speedup"])
    )


def test_bench_refuses_more_workers_than_cores(run, monkeypatch):
    monkeypatch.setattr("diagnosis.bench.study.available_cores", lambda: min(2, available_cores()))
    assert "no measurement of 3 cores" in run("bench", "car", "--workers", 3, status=2).err


def test_bench_in_the_authors_setup(run, corpus, tmp_path):
    (tmp_path / "prod_1_1.cnf").write_bytes((corpus / "paper/prod_1_1.cnf").read_bytes())
    run("bench", corpus / "paper/linux.cnf", tmp_path, "--authors", "--csv", tmp_path / "b")
    assert {run.checks for run in read_runs((tmp_path / "b").read_bytes(), "b")} == {18}
