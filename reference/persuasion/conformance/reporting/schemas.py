"""The JSON Schemas, for the bundled examples."""

from persuasion.files.instances import example_names
from persuasion.formats import schemas as formats


def schemas() -> dict[str, formats.Schema]:
    return formats.schemas(example_names())
