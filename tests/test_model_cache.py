import gc
import os
import random
import weakref
from dataclasses import fields, replace

import pytest

from diagnosis import Requirement, diagnose, explain, load_model, write_uvl
from diagnosis.formats import cache as caching
from diagnosis.formats.snapshot import read_snapshot, write_snapshot
from diagnosis.model import Constraint
from diagnosis.model.formula import Op
from tests.oracles import random_model, wishes

TEXT = "features\n\tR\n\t\toptional\n\t\t\tA\n\t\t\tB\nconstraints\n\tA => B\n"
LOST = (Requirement("B", False),)


def contents(model):
    plain = [getattr(model, field.name) for field in fields(model) if field.name != "constraints"]
    rules = [(rule.kind, rule.line, str(rule)) for rule in model.cnf.rules]
    cnf = model.cnf.variables, list(model.cnf.clauses), list(model.cnf.origins)
    return repr(plain), rules, cnf, write_uvl(model)


def test_a_snapshot_holds_the_whole_model():
    models = [random_model(seed, odd_names=True) for seed in range(60)]
    for model in (*models, *map(load_model, ("smartwatch", "car", "pc"))):
        restored = read_snapshot(write_snapshot(model))
        assert contents(restored) == contents(model)
        assert contents(replace(restored)) == contents(model)
        assert [a.values for a in restored.attributes] == [a.values for a in model.attributes]


def test_a_snapshot_takes_a_deep_formula(watch):
    formula = 2
    for depth in range(5000):
        formula = Op(("or", "and")[depth % 2], [formula, 3])
    model = replace(watch, constraints=(Constraint(formula),))
    assert write_uvl(read_snapshot(write_snapshot(model))) == write_uvl(model)


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("FASTDIAGP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(caching, "_FILE_BYTES", range(2**20))
    (tmp_path / "m.uvl").write_text(TEXT)
    return tmp_path / "m.uvl"


@pytest.fixture
def parsed(monkeypatch):
    """The files that were parsed."""
    files, read = [], caching.read_model_file
    monkeypatch.setattr(caching, "read_model_file", lambda *a: files.append(a[0]) or read(*a))
    return files


def answer(file):
    return diagnose(load_model(file), wishes("A -B")).diagnosis


def entries(file):
    return sorted(file.parent.glob("cache/*/*"))


def test_the_second_load_parses_nothing_and_still_explains(file, parsed):
    assert answer(file) == answer(file) == LOST
    model = load_model(file)
    assert str(explain(model, LOST[0], wishes("A"))) == "You want A, and A requires B."
    assert parsed == [file]
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


def test_a_changed_file_is_read_again_despite_its_size_and_date(file):
    status = file.stat()
    assert answer(file) == LOST
    file.write_text(TEXT.replace("A => B", "B => A"))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert answer(file) == ()


def test_other_code_reads_the_file_again(file, parsed, monkeypatch):
    load_model(file)
    monkeypatch.setattr(caching, "_code", lambda: b"another release")
    load_model(file)
    assert parsed == [file, file]


def test_a_changed_import_counts(file):
    file.write_text("imports\n\tpart\nfeatures\n\tR\n\t\toptional\n\t\t\tpart.P\n")
    for name in "First", "Second":
        file.with_name("part.uvl").write_text(f"features\n\tP\n\t\toptional\n\t\t\t{name}\n")
        assert load_model(file).features[-1].name.endswith(name)


def test_a_damaged_entry_is_written_again(file):
    load_model(file)
    (entry,) = entries(file)
    whole, rng = entry.read_bytes(), random.Random(0)
    damaged = [b"", b"\n", whole[: len(whole) // 2], whole + b"\n", whole.replace(b"-2", b"2")]
    for at in rng.sample(range(len(whole)), 30):
        damaged.append(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
    for data in damaged:
        entry.write_bytes(data)
        assert answer(file) == LOST
        assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_is_harmless(file):
    (file.parent / "cache").write_text("a file where the folder should be")
    assert answer(file) == answer(file) == LOST


def test_the_least_recently_used_entries_make_room(file, parsed, monkeypatch):
    load_model(file)
    (first,) = entries(file)
    os.utime(first, (0, 0))
    monkeypatch.setattr(caching, "_FOLDER_BYTES", 2.5 * first.stat().st_size)
    for name in "n.uvl", "o.uvl":
        load_model(file := file.rename(file.with_name(name)))
    assert len(entries(file)) == 2 and not first.exists()
