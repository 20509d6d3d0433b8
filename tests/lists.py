"""A small model, and shorthand for the tests of requirement lists."""

import io
import zipfile

import openpyxl

from diagnosis import ListMapping
from diagnosis.formats import read_model, read_requirements

BIKE_UVL = """features
    Bike
        mandatory
            Frame
                alternative
                    Steel {Price 200}
                    Carbon {Price 900}
        optional
            Rack {Price 40}
            Lamp {Price 25}
            Dynamo
            Bell
            "Nuts and Bolts"
            Integer Gears
            String Colour
constraints
    Rack => !Carbon
    Lamp => Dynamo
"""
BIKE = read_model({"bike.uvl": BIKE_UVL.encode()})


def read(content, file="list", *, whole=False, **mapping):
    data = content.encode() if isinstance(content, str) else content
    return read_requirements(data, file, BIKE, ListMapping(**mapping), whole=whole)


def spelled(content, file="list", **mapping):
    """The list that a file gives, as "Carbon -Lamp"."""
    found = read(content, file, **mapping).complete()
    return " ".join("-" * (not item.selected) + item.feature for item in found)


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def rewritten(data, part, change):
    """The workbook with a change to the XML of one part."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w", 8) as z,
    ):
        for name in old.namelist():
            z.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return new.getvalue()
