"""A case: everything from which the kit builds one request, and replays it."""

from dataclasses import dataclass
from enum import StrEnum

from persuasion.conformance.talking.messages import Message
from persuasion.files.decoding import as_object, member
from persuasion.files.encoding import Json, exact
from persuasion.files.instances import instance_from_json, instance_to_json
from persuasion.model import fields
from persuasion.model.domain import Posterior, Scheme
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import integer


class Op(StrEnum):
    SOLVE = "solve"
    EVALUATE = "evaluate"
    PROFILE = "profile"
    PARAMETERS = "parameters"
    CONSTRUCT_SEARCH_LINE = "construct_search_line"
    ESTIMATE_PROFILE = "estimate_profile"
    FIND_CROSSINGS = "find_crossings"
    ESTIMATE_LIKELIHOOD = "estimate_likelihood"
    LEARN_HYPERPLANE = "learn_hyperplane"
    LEARN_SIGNALS = "learn_signals"
    COMPUTE_SIGNALING = "compute_signaling"
    LEARN = "learn"


OFFLINE = (Op.SOLVE, Op.EVALUATE, Op.PROFILE)
UNPRESET = (*OFFLINE, Op.PARAMETERS)
"""The ops that take no preset."""
PLAYING = (
    Op.ESTIMATE_PROFILE,
    Op.FIND_CROSSINGS,
    Op.ESTIMATE_LIKELIHOOD,
    Op.LEARN_HYPERPLANE,
    Op.LEARN_SIGNALS,
    Op.LEARN,
)
"""The ops that ask for rounds."""
PRESETS = ("small", "paper")
REPLY_KEYS = {
    Op.SOLVE: ("value", "scheme"),
    Op.EVALUATE: ("value",),
    Op.PROFILE: ("profile",),
    Op.PARAMETERS: ("rho", "z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep"),
    Op.CONSTRUCT_SEARCH_LINE: ("mu_minus", "mu_plus"),
    Op.ESTIMATE_PROFILE: ("profile",),
    Op.FIND_CROSSINGS: ("pairs",),
    Op.ESTIMATE_LIKELIHOOD: ("likelihood",),
    Op.LEARN_HYPERPLANE: ("normal",),
    Op.LEARN_SIGNALS: ("normals", "likelihoods"),
    Op.COMPUTE_SIGNALING: ("scheme",),
    Op.LEARN: (
        "committed",
        "mu_minus",
        "mu_plus",
        "pairs",
        "normals",
        "likelihoods",
        "r0",
        "r1",
        "scheme",
    ),
}


def parse_op(name: object) -> Op:
    text = fields.text(name, "op")
    fields.refuse_unknown([text], [op.value for op in Op], "op")
    return Op(text)


@dataclass(frozen=True)
class Case:
    op: Op
    instance: Instance
    scheme: Scheme | None = None
    posterior: Posterior | None = None
    horizon: int | None = None
    """None means the preset's."""
    preset: str = "small"
    seed: int = 0
    """Fixes the draws, the arguments made from them, and the world's answers."""
    repeats: int = 1
    """How many search lines to ask for, to test their distribution."""

    def to_json(self) -> dict[str, Json]:
        record: dict[str, Json] = {
            "op": self.op,
            "instance": instance_to_json(self.instance),
            "scheme": exact(self.scheme),
            "posterior": exact(self.posterior),
            "horizon": exact(self.horizon),
            "repeats": exact(self.repeats) if self.repeats > 1 else None,
        }
        if self.op not in UNPRESET:
            record |= {"preset": self.preset, "seed": exact(self.seed)}
        return {key: value for key, value in record.items() if value is not None}

    @staticmethod
    def from_json(value: object) -> "Case":
        record = as_object(value, "the case")
        fields.refuse_unknown(record, Case.__dataclass_fields__)
        op = parse_op(member(record, "op"))
        instance = instance_from_json(member(record, "instance"))
        preset = fields.text(record.get("preset", "small"), "preset")
        fields.refuse_unknown([preset], PRESETS, "preset")
        scheme = posterior = None
        if op is Op.EVALUATE:
            scheme = fields.scheme(member(record, "scheme"), "scheme", instance.n)
        if op in (Op.PROFILE, Op.ESTIMATE_PROFILE):
            posterior = Posterior(Message(record).vector("posterior", instance.n))
        horizon = fields.horizon(record["horizon"]) if "horizon" in record else None
        seed = integer(record.get("seed", 0), "seed", least=0)
        repeats = integer(record.get("repeats", 1), "repeats", 1, 10**6)
        return Case(op, instance, scheme, posterior, horizon, preset, seed, repeats)
