"""The request that the kit sends for a case. No learning op is ever shown φ^R."""

from collections.abc import Iterable

from persuasion.conformance.cases.arguments import Setting
from persuasion.conformance.cases.case import OFFLINE, Op
from persuasion.files.encoding import Exact, Json, exact
from persuasion.files.instances import game_to_json
from persuasion.model.estimate import LearnedSignal


def build_request(setting: Setting) -> dict[str, Json]:
    case = setting.case
    if case.op in OFFLINE:
        return case.to_json()
    known = setting.known
    public = game_to_json(known) | {"m": exact(known.m), "gamma_min": exact(known.gamma_min)}
    arguments = {key: exact(value) for key, value in _arguments(setting).items()}
    return {"op": case.op, "known": public, **arguments}


def signal_tables(signals: Iterable[LearnedSignal]) -> dict[str, Exact]:
    listed = list(signals)
    return {"normals": [s.normal for s in listed], "likelihoods": [s.likelihood for s in listed]}


def _arguments(s: Setting) -> dict[str, Exact]:
    p = s.parameters
    match s.case.op:
        case Op.PARAMETERS:
            return {"horizon": s.horizon}
        case Op.CONSTRUCT_SEARCH_LINE:
            return {"z_min": p.z_min, "draws": s.draws}
        case Op.ESTIMATE_PROFILE:
            return {"posterior": s.case.posterior, "epsilon": p.epsilon_m, "delta": p.delta}
        case Op.FIND_CROSSINGS:
            ends: dict[str, Exact] = {"mu_minus": s.line.mu_minus, "mu_plus": s.line.mu_plus}
            return ends | {"eta": p.eta_sep / 4, "p_min": p.p_min, "delta": p.delta}
        case Op.ESTIMATE_LIKELIHOOD:
            u, v = s.pairs[0]
            return {"u": u, "v": v, "epsilon_m": p.epsilon_m, "delta": p.delta}
        case Op.LEARN_HYPERPLANE:
            u, v = s.pairs[0]
            return {"u": u, "v": v} | _for_normals(s)
        case Op.LEARN_SIGNALS:
            return _for_normals(s) | {"pairs": s.pairs, "epsilon_m": p.epsilon_m}
        case Op.COMPUTE_SIGNALING:
            signals, r0, r1 = s.estimate
            return signal_tables(signals) | {"r0": r0, "r1": r1, "epsilon_h": p.epsilon_h}
        case _:
            rest = {"z_min": p.z_min, "epsilon_m": p.epsilon_m, "eta_sep": p.eta_sep}
            return {"horizon": s.horizon} | rest | _for_normals(s)


def _for_normals(s: Setting) -> dict[str, Exact]:
    p = s.parameters
    return {"epsilon_h": p.epsilon_h, "p_min": p.p_min, "delta": p.delta, "draws": s.draws}
