"""Streams an XML file to a reader, with line numbers, and refuses entities."""

from collections.abc import Callable
from xml.parsers import expat

from diagnosis.errors import InputError

_CHUNK = 2**20


class XmlReader:
    """Subclasses override `start` and `end`, and call `listen` to get an element's text."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._parser = expat.ParserCreate()
        self._skipped_lines = 0

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """An element opens."""

    def end(self, tag: str) -> None:
        """An element closes."""

    def listen(self, text: Callable[[str], object] | None) -> None:
        """Send the text from here on to `text`, or nowhere."""
        self._parser.CharacterDataHandler = text

    def read(self, text: str, progress: Callable[[float], None] | None = None) -> None:
        parser = self._parser
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        blank = len(text[:_CHUNK]) - len(text[:_CHUNK].lstrip())
        self._skipped_lines = text.count("\n", 0, blank)
        try:
            for offset in range(blank, len(text), _CHUNK):
                parser.Parse(text[offset : offset + _CHUNK], False)
                if progress:
                    progress(offset / len(text))
            parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or incomplete: {expat.ErrorString(error.code)}"
            raise InputError(cause, self.file, error.lineno + self._skipped_lines) from error
        finally:
            self._parser = expat.ParserCreate()  # The old one and this reader hold each other.

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.error(f'XML entities are not accepted, and the file uses "{name}"')


class _RootFound(Exception):
    pass


class _RootFinder(XmlReader):
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise _RootFound(tag)


def root_tag(text: str, file: str) -> str:
    try:
        _RootFinder(file).read(text)
    except _RootFound as found:
        return str(found)
    return ""
