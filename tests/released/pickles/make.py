"""`python make.py OUT`, under a release: a pickle of each public class, and what it then showed.

It runs under every release so far, so that a test can also make the same objects afresh.
"""

import json
import pickle
import sys
from contextlib import suppress
from pathlib import Path

import persuasion
from persuasion import algorithms, conformance, lemmas, model, numerics, programs, simulation


def specimens():
    court, school = persuasion.load_example("prosecutor"), persuasion.load_example("school-70")
    coarse = persuasion.Overrides(rho="1/2", eta_sep=1)
    exchanges, known = [], simulation.knowledge(school)
    run = persuasion.learn(school, 10**25, overrides=coarse, trace=lambda _, x: exchanges.append(x))
    found, solution = run.findings, persuasion.solve(school, "generation")
    estimate = known, found.signals, found.r0, found.r1, run.parameters.epsilon_h
    options = conformance.Options(ops=["evaluate"], seed=1)
    curve = persuasion.regret_curve(court, [1000, 10**25], 2)
    made = {
        "instance": persuasion.load_example("marketplace"),
        "knowledge": known,
        "game": model.Game(prior=[0.5, 0.5], sender_utility=court.u, receiver_utility=court.u),
        "solution": solution,
        "solution by corners": persuasion.solve(court, "corners"),
        "evaluation": persuasion.evaluate(school, solution.scheme),
        "run": run,
        "short run": persuasion.learn(court, 1000),
        "audit": persuasion.audit(court, 10**25, overrides=coarse),
        "short audit": persuasion.audit(court, 1000),
        "verdict": lemmas.assumption_2(school),
        "regret curve": curve,
        "report": conformance.check_functions(options, evaluate=lambda prior: 2.0),
        "options": options,
        "overrides": coarse,
        "exchange": exchanges[0],
        "round": algorithms.Round(0, 1, model.Action.A1),
        "signaling problem": algorithms.signaling_problem(*estimate),
        "signaling": algorithms.compute_signaling(*estimate),
        "cells": programs.cells(school),
        "split": model.to_posteriors(school, solution.scheme),
        "vectors": (model.profile(school, school.mu_0), numerics.Vector(["1/3", 2])),
        "randomness": numerics.Randomness(5),
        "errors": (persuasion.InputError("x"), algorithms.HorizonReached("y")),
    }
    with suppress(ImportError):  # These came with the second release.
        from persuasion.learners import Adaptive

        sender = Adaptive(known, 2, seed=1)
        sender.observe([[1, 0], [0, 1]], [[[30, 2], [0, 0]], [[0, 0], [1, 40]]])
        sender.propose()
        timed = conformance.Options(ops=["evaluate"], size="2x1", timings=True)
        made |= {
            "three actions": persuasion.solve(persuasion.load_example("adviser")),
            "float scheme": persuasion.float_scheme(school, solution.scheme),
            "world": simulation.SimulatedWorld(school, 1000, numerics.Randomness(3)),
            "truth": simulation.Truth(school).worked_out(),
            "comparison": persuasion.compare(school, [100, 1000], ["silent", "revealing"]),
            "assessment": sender.estimate(),
            "adaptive": sender,
            "timed report": conformance.check_functions(timed, evaluate=lambda prior: 2.0),
        }
    return made


if __name__ == "__main__":
    out, made = Path(sys.argv[1]), specimens()
    out.with_suffix(".pickle").write_bytes(
        pickle.dumps({k: pickle.dumps(x) for k, x in made.items()})
    )
    shown = {name: x.to_json() for name, x in made.items() if hasattr(x, "to_json")}
    out.with_suffix(".json").write_text(json.dumps(shown) + "\n")
