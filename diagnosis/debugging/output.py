"""The text of a repaired model: the author's own where that can say it, or else a new one."""

import os
import posixpath
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from diagnosis.debugging.results import Repair
from diagnosis.debugging.suite import default_tests, read_tests
from diagnosis.debugging.uvl_edits import Elsewhere, edit_uvl
from diagnosis.debugging.verdicts import Verdicts
from diagnosis.debugging.xml_edits import edit_featureide
from diagnosis.errors import InputError
from diagnosis.formats import read_model, write_dimacs, write_uvl
from diagnosis.formats.decoding import decode
from diagnosis.formats.featureide_writer import write_featureide
from diagnosis.formats.files import read_bytes, unpack
from diagnosis.formats.recognition import DIMACS, FEATUREIDE, UVL
from diagnosis.formats.uvl.reader import read_uvl
from diagnosis.model import FeatureModel
from diagnosis.solving import Stop

_ENDINGS = {".uvl": UVL, ".xml": FEATUREIDE, ".dimacs": DIMACS, ".cnf": DIMACS}
_ANEW = "is written anew as one file, without the model's comments and layout"


def file_text(repair: Repair, source: Path, output: Path, stop: Stop) -> tuple[str, str]:
    """What to write to `output`, and what the user should be told about that file, if anything.

    The format is the one that its ending names, or else the model's own, or else UVL.
    """
    own, ending = repair.original.format, output.suffix.lower()
    kind = _ENDINGS.get(ending, own if own in _ENDINGS.values() else UVL)
    if kind == DIMACS:
        return write_dimacs(repair.model), ""
    note = "" if kind == own or ending == ".uvl" else f"is in {kind}, not in {own}"
    original, line_end = _only_text(source) if kind == own else ("", "\n")
    if kind == FEATUREIDE:
        try:
            text = _as_featureide(repair, original, stop)
        except InputError as error:
            note = f"is in UVL, since FeatureIDE XML cannot hold this model: {error.cause}"
            return write_uvl(repair.model), note
        return text.replace("\n", line_end), _ANEW if kind == own and not original else note
    if original and (edited := in_own_text(repair, original, stop, _reader(source, output))):
        return edited.replace("\n", line_end), ""
    return write_uvl(repair.model), _ANEW if kind == own else note


def in_own_text(
    repair: Repair, text: str, stop: Stop, read: Callable[[str], FeatureModel]
) -> str | None:
    """The author's UVL with the repair made in it, or None if that text cannot say it.

    That is so if a rule to drop is in an imported file, or if the reader would not enforce a new
    constraint, as within the copies of a feature. To be sure, the tests are run on the model
    that `read` makes of the new text.
    """
    with suppress(Elsewhere, InputError):
        if _passes(read(edited := edit_uvl(text, repair)), repair, stop):
            return edited
    return None


def _as_featureide(repair: Repair, original: str, stop: Stop) -> str:
    text = edit_featureide(original, repair) if original else write_featureide(repair.model)
    with suppress(InputError):
        if _passes(read_model({"model.xml": text.encode()}), repair, stop):
            return text
    raise InputError("the tests would not pass in it")


def _passes(model: FeatureModel, repair: Repair, stop: Stop) -> bool:
    """Whether a model that was read from the new text fails only the impossible tests."""
    if repair.suite.by_default:
        suite = default_tests(model)
    else:
        suite = read_tests("\n".join(test.text for test in repair.tests), "", model)
    verdicts = Verdicts(model, suite, stop)
    excused = {repair.test(number).text for number in repair.impossible}
    return all(verdicts.tests[number].text in excused for number in verdicts.failing)


def _only_text(source: Path) -> tuple[str, str]:
    """The file's text, and the line end to write. The text is empty if there are several files."""
    with suppress(InputError):  # Such as a folder.
        data, *others = unpack({source.name: read_bytes(source)}).values()
        if not others:
            line_end = "\r\n" if b"\r\n" in data and os.linesep == "\n" else "\n"
            return decode(data, source.name), line_end
    return "", "\n"


def _reader(source: Path, output: Path) -> Callable[[str], FeatureModel]:
    """Reads UVL as if from `output`, which finds the imports only if it lies beside `source`."""

    def find(importer: str, relative: str) -> tuple[str, str] | None:
        name = posixpath.join(posixpath.dirname(importer), relative)
        file = source.parent / name
        if output.resolve().parent != source.resolve().parent or file.resolve() == output.resolve():
            return None
        return name, decode(read_bytes(file), name)

    return lambda text: read_uvl(text, source.name, find, lambda share: None)
