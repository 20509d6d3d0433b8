"""Real models with known answers, and our own tricky cases."""

import json
from pathlib import Path

import pytest

import diagnosis
from diagnosis import InputError, Requirement, diagnose, load_model, load_requirements
from tests.oracles import parse

TRICKY = json.loads((Path(__file__).parent / "tricky.json").read_text(encoding="utf-8"))


def answer(model, wanted, **settings):
    return [[r.feature, r.selected] for r in diagnose(model, wanted, **settings).diagnosis]


@pytest.mark.parametrize("case", TRICKY, ids=lambda case: case["about"])
def test_tricky_cases(case, tmp_path):
    for name, text in case["files"].items():
        (tmp_path / name).write_bytes(text.encode())

    def run():
        model = load_model(tmp_path / case["model"])
        return answer(model, load_requirements(tmp_path / case["requirements"], model))

    if "diagnosis" in case:
        assert run() == case["diagnosis"]
    else:
        with pytest.raises(InputError, match=case["error_mentions"]):
            run()


def test_every_answer_from_every_listed_file_and_from_our_exports(corpus):
    for listed in json.loads((corpus / "models/cases.json").read_text()).values():
        models = [load_model(corpus / "models" / file) for file in listed["files"]]
        models += parse(diagnosis.write_uvl(models[-1])), parse(diagnosis.write_dimacs(models[-1]))
        for model in models:
            for case in listed["cases"]:
                wanted = [Requirement(*pair) for pair in case["requirements"]]
                for settings in {}, {"algorithm": "core"}, {"workers": 2}:
                    assert answer(model, wanted, **settings) == case["diagnosis"], model


def test_the_models_without_answers_load(corpus):
    assert len(load_model(corpus / "models/e-shop.xml").choices) == 287
    shares = []
    xml = load_model(corpus / "models/linux-large.xml.zip", shares.append)
    dimacs = load_model(corpus / "models/linux-large.dimacs")
    wanted = diagnosis.random_requirements(xml, 100, 1)
    assert len(xml.choices) == len(dimacs.choices) == 21_257
    assert answer(xml, wanted) == answer(dimacs, wanted) != []
    assert len(shares) > 10
    assert shares == sorted(shares)


def test_the_uvl_suite(corpus):
    paths, refused, void = list((corpus / "uvl-suite").rglob("*.uvl")), set(), set()
    for path in paths:
        try:
            diagnose(load_model(path), [])
        except diagnosis.VoidModelError:
            void.add(path.name)
        except InputError as error:
            assert error.line
            refused.add(path)
    faulty = {path for path in paths if path.parent.name == "faulty"}
    assert len(faulty) == 5
    assert refused == faulty | {corpus / "uvl-suite/lexing/dotinfeaturename.uvl"}
    assert void == {
        *("fm1.uvl", "fm2.uvl", "fm4.uvl", "aggregateFunctions03.uvl", "legalnumbers.uvl"),
        *("arithmetic_constraints02.uvl", "composition_root.uvl", "composition_sub1.uvl"),
    }
