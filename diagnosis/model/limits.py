"""The sizes beyond which input is refused. docs/formats.md and docs/lists.md list them."""

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 400 * 2**20
REQUIREMENT_BYTES = 32 * 2**20
FILES = 2_000
FEATURES = 1_000_000
# Words, signs and lines in a model's text, tags in its XML, or values in its JSON.
PIECES = 20_000_000
REQUIREMENTS = 100_000
TREE_DEPTH = 1_000
FORMULA_DEPTH = 100_000
IMPORT_DEPTH = 50
