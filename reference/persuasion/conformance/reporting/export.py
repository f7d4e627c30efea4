"""Writing the vectors and the schemas as language-neutral JSON."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.cases.case import Op
from persuasion.conformance.cases.catalogue import VERSION, Entry, catalogue
from persuasion.conformance.judging.referee import Referee
from persuasion.conformance.reporting.schemas import schemas
from persuasion.conformance.talking.messages import Request
from persuasion.conformance.talking.requests import build_request
from persuasion.conformance.talking.serving import answer
from persuasion.errors import InputError
from persuasion.files.decoding import PathLike
from persuasion.files.encoding import Json, exact, pretty, write_text
from persuasion.model import fields
from persuasion.numerics.rationals import rational
from persuasion.numerics.text import approximate


def spec_files() -> dict[str, str]:
    """The contents of each generated file, under its path within specs/."""
    documents: dict[str, Json] = {f"schemas/{name}": body for name, body in schemas().items()}
    for op in Op:
        vectors = [_vector(entry) for entry in catalogue() if entry.case.op is op]
        documents[f"vectors/{op}.json"] = {"version": VERSION, "op": op, "vectors": vectors}
    return {path: pretty(document) + "\n" for path, document in documents.items()}


def export_specs(folder: PathLike) -> list[Path]:
    """Write vectors/ and schemas/ into a folder, and return the files."""
    contents = {Path(folder, name): text for name, text in spec_files().items()}
    for path, text in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot create {str(path.parent)!r}: {error.strerror}") from None
        write_text(path, text)
    return list(contents)


def _vector(entry: Entry) -> dict[str, Json]:
    setting = Setting(entry.case)
    request, referee = build_request(setting), Referee(setting, Fraction(0))
    transcript: list[Json] = []

    def observe(asked: Mapping[str, object]) -> Request:
        observed = referee.observe(asked)
        rows = fields.scheme(asked["scheme"], "scheme", entry.case.instance.n)
        scheme = [[approximate(x, 24) for x in row] for row in rows]
        transcript.append(
            {"scheme": scheme, "samples": exact(rational(asked["samples"]))} | observed
        )
        return observed

    reply = answer(request, observe)
    return {
        "name": entry.name,
        "catches": entry.catches,
        "exact_only": entry.exact_only,
        "case": entry.case.to_json(),
        "request": request,
        "transcript": transcript,
        "reply": reply,
    }
