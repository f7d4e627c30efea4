"""Writing the vectors and the schemas as language-neutral JSON."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from persuasion._io.files.decoding import PathLike
from persuasion._io.files.encoding import pretty
from persuasion._io.files.instances import example_names
from persuasion._io.files.writing import require_writable, write_text
from persuasion._io.formats.kit import ReplayCase, TranscriptEntry, VectorEntry, VectorFile
from persuasion._io.formats.schemas import schemas
from persuasion._io.formats.spellings import FORMAT_VERSION, Json
from persuasion._system.child.messages import Request
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import Op
from persuasion.conformance.ops import OPERATIONS
from persuasion.conformance.ops.operation import Entry
from persuasion.conformance.talking.serving import answer
from persuasion.errors import InputError


def spec_files() -> dict[str, str]:
    """The contents of each generated file, under its path within specs/."""
    documents: dict[str, Json] = {f"schemas/{k}": v for k, v in schemas(example_names()).items()}
    for op in Op:
        vectors = [_vector(entry) for entry in OPERATIONS[op].vectors()]
        file = VectorFile(version=FORMAT_VERSION, op=op, vectors=vectors)
        documents[f"vectors/{op}.json"] = file.to_json()
    return {path: pretty(document) + "\n" for path, document in documents.items()}


def export_specs(folder: PathLike) -> list[Path]:
    """Write the test vectors and the JSON Schemas, for use from any language.

    Args:
        folder: Where to put `vectors/` and `schemas/`. It is made if need be.

    Returns:
        The files that were written.

    Raises:
        InputError: One of them cannot be written. None is then changed.
    """
    contents = {Path(folder, name): text for name, text in spec_files().items()}
    for path in contents:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot create {str(path.parent)!r}: {error.strerror}") from None
        require_writable(path)
    for path, text in contents.items():
        write_text(path, text)
    return list(contents)


def _vector(entry: Entry) -> VectorEntry:
    arguments, operation = Arguments(entry.case), OPERATIONS[entry.case.op]
    request, world = operation.request(arguments), operation.world(arguments, Fraction(0))
    transcript: list[TranscriptEntry] = []

    def observe(asked: Mapping[str, object]) -> Request:
        observed = world.observe(asked)
        transcript.append(TranscriptEntry.read({**asked, **observed}, "the exchange"))
        return observed

    reply = answer(request, observe)
    return VectorEntry(
        name=entry.name,
        catches=entry.catches,
        exact_only=entry.exact_only,
        case=ReplayCase.read(entry.case.to_json(), "the case"),
        request=request,
        transcript=transcript,
        reply=reply,
    )
