"""Reads and writes .config files and fragments."""

import re
from collections.abc import Iterable

from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import too_large, unpack
from diagnosis.model import Requirement, limits
from diagnosis.model.changes import Configuration, Setting
from diagnosis.model.wording import listing

PREFIX = "CONFIG_"

_SET = re.compile(r"(?:CONFIG_)?([\w-]+)\s*=\s*(.*)", re.ASCII)
_NOT_SET = re.compile(r"#\s*(?:CONFIG_([\w-]+)|([A-Z0-9_]+)) is not set\s*(?:#.*)?", re.ASCII)
_AS_MAKE_READS = re.compile(r'CONFIG_[\w-]+=(?:[ymn"].*|\S*)\s?|# CONFIG_[\w-]+ is not set.*')
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"')


def read_config(data: bytes, file: str) -> Configuration:
    """Every setting in the file's order, repeated and unknown names included.

    >>> read_config(b'CONFIG_HZ=250\\n# CONFIG_SMP is not set', "a.config").settings
    (Setting(feature='HZ', selected=True, value='250'), \
Setting(feature='SMP', selected=False, value='n'))
    """
    if len(data) > limits.REQUIREMENT_BYTES:
        raise too_large("the file is", limits.REQUIREMENT_BYTES, file)
    files = unpack({file: data}, limits.REQUIREMENT_BYTES)
    if len(files) != 1:
        raise InputError("the archive holds several files; supply the configuration alone", file)
    (content,) = files.values()
    settings: list[Setting] = []
    header: list[str] = []
    loose: list[str] = []
    for number, raw in enumerate(decode(content, file).split("\n"), 1):
        line, count = raw.strip(), len(settings)
        if match := _SET.fullmatch(line):
            settings.append(setting(match[1], _value(match[2], file, number)))
        elif match := _NOT_SET.fullmatch(" ".join(line.split())):
            settings.append(setting(match[1] or match[2], "n"))
        elif line and not line.startswith("#"):
            cause = f'expected CONFIG_NAME=value or a comment, found "{line[:60]}"'
            raise InputError(cause, file, number)
        elif line and number == len(header) + 1 and number <= 10:
            header.append(line)
        if len(settings) > count and not _AS_MAKE_READS.fullmatch(raw):
            loose.append(str(number))
    if len(settings) > limits.REQUIREMENTS:
        raise InputError(f"more than the limit of {limits.REQUIREMENTS:,} settings", file)
    note = (
        f"make would ignore {'line' if len(loose) == 1 else 'lines'} {listing(loose, longest=4)} "
        f"of {file}: it reads only CONFIG_NAME=value, with no space or comment."
    )
    return Configuration(tuple(settings), file, "\n".join(header), (note,) if loose else ())


def _value(text: str, file: str, line: int) -> str:
    """Without the comment that may follow it. Make writes nothing after = for an unset number."""
    if not text.startswith('"'):
        return re.sub(r"(?:^|\s+)#.*", "", text) or '""'
    match = _QUOTED.match(text)
    commented = match and text[match.end() :].lstrip().startswith("#")
    if text[1:].endswith('"') and not commented:  # U-Boot does not escape the quotes within.
        return text
    if match:
        return match[0]
    raise InputError("the string has no closing quote", file, line)


def setting(name: str, value: str) -> Setting:
    return Setting(name, value != "n", value)


def value_of(requirement: Requirement) -> str:
    """As a .config spells it. A plain requirement is y or n."""
    value = requirement.value if isinstance(requirement, Setting) else ""
    return value or ("y" if requirement.selected else "n")


def quote(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'


def unquote(value: str) -> str | None:
    """None if the value is not in quotes."""
    match = _QUOTED.fullmatch(value)
    return re.sub(r"\\(.)", r"\1", match[1]) if match else None


def config_line(name: str, value: str) -> str:
    return f"# {PREFIX}{name} is not set" if value == "n" else f"{PREFIX}{name}={value}"


def write_config(settings: Iterable[Requirement], header: str = "") -> str:
    lines = [header] if header else []
    lines += (config_line(item.feature, value_of(item)) for item in settings)
    return "".join(f"{line}\n" for line in lines)
