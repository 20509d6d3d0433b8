import pytest

from diagnosis import InputError, diagnose, load_model, write_dimacs, write_uvl
from diagnosis.formats import read_model
from tests.oracles import fits, parse, products, subsets

HEAD = "features\n\tR\n\t\toptional\n\t\t\tA\n\t\t\tB\n\t\t\tC\n"


@pytest.mark.parametrize(
    ("constraint", "meaning"),
    [
        ("A | B & C", lambda a, b, c: a or (b and c)),
        ("!A & B | C", lambda a, b, c: (not a and b) or c),
        ("A => B => C", lambda a, b, c: (a <= b) <= c),
        ("A <=> B => C", lambda a, b, c: a == (b <= c)),
        ("A | B => C & A", lambda a, b, c: (a or b) <= (c and a)),
        ("!(A & B) & !!C", lambda a, b, c: not (a and b) and c),
        ("(A |\n B) & /* why */ C // and so", lambda a, b, c: (a or b) and c),
    ],
)
def test_precedence(constraint, meaning):
    expected = {on | {"R"} for on in subsets("ABC") if meaning("A" in on, "B" in on, "C" in on)}
    assert products(parse(f"{HEAD}constraints\n\t{constraint}")) == expected


@pytest.mark.parametrize(
    "attributes",
    [
        "constraint C => A",
        "Price 3, constraints [C => A, B | !B], abstract",
        "Box {Note 'x, y', constraint C => A}",
    ],
)
def test_constraints_in_attributes(attributes):
    model = parse(HEAD.replace("\tC\n", f"\tC {{{attributes}}}\n"))
    assert fits(model, "C A")
    assert not fits(model, "C -A")


@pytest.mark.parametrize(
    ("group", "counts"), [("[2]", {2}), ("[2..*]", {2, 3}), ("[0..1]", {0, 1})]
)
def test_group_cardinalities(group, counts):
    assert {len(on) - 1 for on in products(parse(HEAD.replace("optional", group)))} == counts


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (HEAD + "constraints\n\tA => Bb\n", 8, 'unknown feature "Bb" (did you mean "B"?)'),
        (HEAD + "constraints\n\t(A &\n\tB\n", 8, "never closed"),
        (HEAD + "constraints\n\tA B\n", 8, 'found "B"'),
        (HEAD + "constraints\n\tA &\n", 8, "ends where"),
        (HEAD + "constraints\n\tA + 1\n", 8, "is a value"),
        (HEAD + "constraints\nA => B\n", 8, "indented"),
        (HEAD + "/* open\n", 7, "never closed"),
        (HEAD + "\t\t\tA\n", 7, "already used on line 4"),
        (HEAD + "\t\t\t\tD\n", 7, "comes a group"),
        (HEAD + "\t\t  D\n", 7, "indentation"),
        (HEAD + "\tS\n", 7, "second root"),
        (HEAD + "\t\tor\n", 7, "no features"),
        (HEAD + "\t\t\tBig Screen\n", 7, "double quotes"),
        (HEAD + "\t\t[3..2]\n\t\t\tD\n", 7, "at least 3 but at most 2"),
        (HEAD + "\t\t\tD {constraint A => B C}\n", 7, 'found "C"'),
        (HEAD + "\t\t\tlib.D\n", 7, "not imported"),
    ],
)
def test_errors_name_file_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as error:
        parse(text)
    assert (error.value.file, error.value.line) == ("m.uvl", line)
    assert cause in error.value.cause


def test_what_is_above_the_boolean_level_is_noticed_on_every_result_and_export():
    text = HEAD + "\t\t\tInteger N\n\t\t\tD cardinality [1..3]\nconstraints\n"
    model = parse(text + "\tN * N < 12\n\tA => N > 3 & B\n")
    notices = " ".join(diagnose(model, []).not_enforced)
    assert all(part in notices for part in ("N * N < 12", "N > 3", "values of N", "copies of D"))
    for copy in model, parse(write_uvl(model)), parse(write_dimacs(model)):
        assert copy.not_enforced == model.not_enforced
        assert [f.name for f in copy.choices] == list("RABCND")
        assert fits(copy, "A B")
        assert not fits(copy, "A -B")


IMPORTING = {
    "main.uvl": b"namespace Shop\nimports\n\tparts.wheel as w\nfeatures\n\tBike\n\t\toptional\n"
    b"\t\t\tw.Wheel\n\t\t\tFast\nconstraints\n\tFast => w.t.Slick\n",
    "parts/wheel.uvl": b"imports\n\ttyre as t\nfeatures\n\tWheel\n\t\tmandatory\n\t\t\tt.Tyre\n",
    "parts/tyre.uvl": b"features\n\tTyre\n\t\tor\n\t\t\tSlick\n\t\t\tStuds\n"
    b"constraints\n\tSlick => !Studs\n",
}


def test_nested_imports_from_uploads_a_folder_and_a_file(tmp_path):
    (tmp_path / "parts").mkdir()
    for name, data in IMPORTING.items():
        (tmp_path / name).write_bytes(data)
    flattened = {name.rpartition("/")[2]: data for name, data in reversed(IMPORTING.items())}
    models = [
        *map(read_model, (IMPORTING, flattened)),
        *map(load_model, (tmp_path, tmp_path / "main.uvl")),
    ]
    for model in (*models, parse(write_uvl(models[0]))):
        assert fits(model, "Fast w.Wheel")
        assert not fits(model, "Fast w.t.Studs")
    assert not fits(models[0], "Fast Studs")


@pytest.mark.parametrize("path", ["outside", '"{folder}/outside"'])
def test_imports_never_leave_the_models_folder(tmp_path, path):
    (tmp_path / "outside.uvl").write_text("features\n\tSecret\n")
    (tmp_path / "model").mkdir()
    (tmp_path / "model/outside.uvl").symlink_to(tmp_path / "outside.uvl")
    main = tmp_path / "model/main.uvl"
    main.write_text(f"imports\n\t{path.format(folder=tmp_path)} as o\n{HEAD}\t\t\to.Secret\n")
    with pytest.raises(InputError, match=r"main\.uvl, line 2"):
        load_model(main)


def test_cyclic_and_exploding_imports_are_refused():
    def importing(target):
        return f"imports\n\t{target} as x\n\t{target} as y\n{HEAD}\t\t\tx.R\n\t\t\ty.R\n".encode()

    with pytest.raises(InputError, match=r"cyclic: a\.uvl → b\.uvl → a\.uvl"):
        read_model({"a.uvl": importing("b"), "b.uvl": importing("a")})
    doubling = {f"f{n}.uvl": importing(f"f{n + 1}") for n in range(40)} | {"f40.uvl": HEAD.encode()}
    with pytest.raises(InputError, match="limit of 1,000,000 features"):
        read_model(doubling)
