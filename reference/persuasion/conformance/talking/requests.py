"""The request that the kit sends for a case. No learning op is ever shown φ^R."""

from msgspec.structs import replace

from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.case import OFFLINE, Op
from persuasion.formats.inputs import InstanceFile
from persuasion.formats.protocol import EXCHANGES
from persuasion.formats.spellings import Json


def build_request(arguments: Arguments) -> dict[str, Json]:
    """Members that are not given here are the attributes of that name of the case or parameters."""
    case, record = arguments.case, EXCHANGES[arguments.case.op][0]
    arguments.require_suitable()
    if case.op in OFFLINE:
        tables = replace(InstanceFile.unnamed(case.instance), gamma_min=None)
        return record.write(case, instance=tables)
    return record.write(arguments.parameters, known=arguments.known, **_members(arguments))


def _members(a: Arguments) -> dict[str, object]:
    match a.case.op:
        case Op.ESTIMATE_PROFILE:
            return {"posterior": a.case.posterior, "epsilon": a.parameters.epsilon_m}
        case Op.FIND_CROSSINGS:
            eta = a.parameters.eta_sep / 4
            return {"mu_minus": a.line.mu_minus, "mu_plus": a.line.mu_plus, "eta": eta}
        case Op.ESTIMATE_LIKELIHOOD | Op.LEARN_HYPERPLANE:
            u, v = a.pairs[0]
            return {"u": u, "v": v, "draws": a.draws}
        case Op.LEARN_SIGNALS:
            return {"pairs": a.pairs, "draws": a.draws}
        case Op.COMPUTE_SIGNALING:
            signals, r0, r1 = a.estimate
            normals, likelihoods = [s.normal for s in signals], [s.likelihood for s in signals]
            return {"normals": normals, "likelihoods": likelihoods, "r0": r0, "r1": r1}
        case Op.PARAMETERS:
            return {"horizon": a.horizon}
        case _:
            return {"horizon": a.horizon, "draws": a.draws}
