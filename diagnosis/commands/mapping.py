"""The flags that say how to read a requirement list."""

from argparse import ArgumentParser, Namespace

from diagnosis.formats.requirements.mapping import CHOICES, FLAGS, ListMapping

_HELP = {
    "sheet": ("SHEET", 'the sheet, table or section to read, or "all"'),
    "row": ("ROW", "the row to read, where each is a configuration"),
    "name": ("COLUMN", "holds the features"),
    "value": ("COLUMN", 'holds yes or no; "none" wants every listed feature'),
    "rank": ("COLUMN", 'holds the priority; "none" takes the order of the rows'),
    "first": (None, "the rank that is the most important"),
    "yes": (None, "what a yes in the value column means"),
    "blank": (None, "what an empty value or an unticked box means"),
    "cross": (None, 'what an "x" beside ticks means'),
    "unwanted": (
        "TEXT",
        'a heading or remark whose features are not wanted, or "none"; repeatable',
    ),
}


def add_mapping_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the list",
        "Needed only where a file has several readings. Give a heading, or a number from 1.",
    )
    for field, (metavar, about) in _HELP.items():
        group.add_argument(
            FLAGS[field],
            dest=f"list_{field}",
            action="append" if field == "unwanted" else "store",
            metavar=metavar,
            choices=CHOICES.get(field),
            help=about,
        )


def mapping_from(arguments: Namespace) -> ListMapping:
    return ListMapping(**{field: getattr(arguments, f"list_{field}", None) for field in FLAGS})
