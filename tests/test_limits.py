"""Input beyond a limit is refused before it is parsed, and input at the limit is read."""

import gzip
import subprocess
import sys

import pytest

from benchmarks.large_models import WRITERS
from diagnosis import InputError, load_model, write_uvl
from diagnosis.formats import models, read_model
from diagnosis.formats.files import unpack
from diagnosis.model import limits
from tests.oracles import fits, parse
from tests.test_model_formats import zipped
from tools.harness import ROOT


def forbid_parsing(monkeypatch):
    def parser(*arguments):
        raise AssertionError("the file was parsed")

    monkeypatch.setattr(models, "read_uvl", parser)
    monkeypatch.setattr(models, "_READERS", dict.fromkeys(models._READERS, parser))


@pytest.mark.parametrize("name", WRITERS)
def test_the_limit_on_features_is_exact(name, monkeypatch):
    monkeypatch.setattr(limits, "FEATURES", 50)
    model = parse(WRITERS[name](49, 49), "m")
    assert (model.format, len(model.features)) == (name, 50)
    if name != "DIMACS":  # Its header has the number.
        forbid_parsing(monkeypatch)
    with pytest.raises(InputError, match=r"^m: more than the limit of 50 (features|variables)"):
        parse(WRITERS[name](50, 1), "m")


@pytest.mark.parametrize("name", WRITERS)
def test_many_constraints_are_refused_unparsed(name, monkeypatch):
    monkeypatch.setattr(limits, "PIECES", 300)
    assert parse(WRITERS[name](10, 1), "m").constraints
    forbid_parsing(monkeypatch)
    with pytest.raises(InputError, match=r"limit of 300 (words|tags|values)"):
        parse(WRITERS[name](10, 300), "m")


def test_what_only_looks_like_a_feature_does_not_count(monkeypatch):
    monkeypatch.setattr(limits, "FEATURES", 3)
    order = '<featureOrder><feature name="R"/><feature name="A"/></featureOrder>'
    for text in (
        "/* a\nb */\nfeatures\n R {a 1,\n b 2}\n  // c\n  [1..2]\n   A /* d\ne */\n   B\n"
        "constraints\n A\n B\n",
        '<featureModel><struct><and name="R"><!-- <feature name="X"/> --><feature name="A"/>'
        f'<feature name="B"/></and></struct>{order}</featureModel>',
        "Some words\n%Relationships\nR: [A]; # a b\n% c d\nA : [1,*] {B};\n%Constraints\nA OR B;",
    ):
        assert len(parse(text, "m").features) == 3


def test_the_files_of_a_model_count_together(monkeypatch, tmp_path):
    (tmp_path / "m.uvl").write_text("imports\n a\nfeatures\n R\n  optional\n   a.R\n")
    (tmp_path / "a.uvl").write_text(WRITERS["UVL"](10, 1))
    monkeypatch.setattr(limits, "FEATURES", 12)
    assert len(load_model(tmp_path / "m.uvl").features) == 12
    monkeypatch.setattr(limits, "FEATURES", 11)
    for source in tmp_path, tmp_path / "m.uvl":
        with pytest.raises(InputError, match="limit of 11 features"):
            load_model(source)


def test_sizes_of_files_and_archives(tmp_path, monkeypatch):
    bombs = gzip.compress(bytes(3 * 2**20)), zipped({"m": bytes(3 * 2**20)})
    with (tmp_path / "huge.xml").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        load_model(tmp_path / "huge.xml")
    for bomb in bombs:
        with pytest.raises(InputError, match="unpacked, the file is larger than the limit of 2 MB"):
            unpack({"m": bomb}, 2 * 2**20)
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    for bomb in *bombs, zipped({"m.gz": bombs[0]}):
        with pytest.raises(InputError, match=r"unpacked, .* is larger than the limit of 1 MB"):
            read_model({"m": bomb})


def test_the_depth_of_the_tree():
    def tree(depth):
        opening = "".join(f'<and name="F{n}">' for n in range(depth))
        return parse(f"<featureModel><struct>{opening}{'</and>' * depth}</struct></featureModel>")

    assert not fits(parse(write_uvl(tree(limits.TREE_DEPTH))), "F999 -F1")
    with pytest.raises(InputError, match="limit of 1,000 levels"):
        tree(limits.TREE_DEPTH + 1)


CAPPED = """
import psutil, resource, sys
from diagnosis.cli import main

assert main(["info", "smartwatch"]) == 0
cap = psutil.Process().memory_info().vms + 40 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
sys.exit(main(["info", sys.argv[1]]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_running_out_of_memory_is_a_clear_error(tmp_path):
    (path := tmp_path / "m.uvl").write_text(WRITERS["UVL"](9, 1) + "\tF1 => F2\n" * 2_000_000)
    command = [sys.executable, "-c", CAPPED, path]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.stderr.endswith("m.uvl: the model is too large for the memory that is free here\n")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
