"""Single parameter sets and bifurcation points, against values computed to 60 digits."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from program import instruction_sets, settings

REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text())
CASES = {case["id"]: case for case in REFERENCE["cases"]}

# What the cases were chosen to show about the papers' claims.
VERDICTS = {
    "C1": {"ex4.1-corrected": "agrees", "thm3.2'": "holds_anyway"},
    "C2": {"ex4.1": "counterexample"},
    "C3": {"ex4.2-corrected": "agrees"},
    "C4": {"ex4.2": "counterexample"},
    "C5": {"concl-a": "counterexample", "unique": "counterexample", "thm3.1": "not_applicable"},
    "C6": {"concl-b": "counterexample", "thm2.2ii": "counterexample"},
    "C7": {"concl-b": "counterexample", "thm2.2ii-corrected": "agrees"},
    "C8": {"thm3.2'": "counterexample", "thm3.2": "not_applicable"},
    "C9": {"thm2.2i": "counterexample", "thm2.2i-corrected": "agrees"},
    "C10": {"concl-a": "counterexample"},
    "C11": {"concl-b": "counterexample"},
    "C12": {"concl-a": "counterexample"},
    "G2": {"fig1": "counterexample"},
    "G6": {"thmB": "counterexample"},
    "G7": {"thm3": "counterexample", "thm3-corrected": "agrees"},
    "G8": {"thm10-sufficient": "counterexample", "thm10-corrected": "agrees"},
    "G10": {"thm5": "agrees", "thm5-lyapunov": "agrees"},
    "G11": {"thm1": "agrees"},
    "G12": {"fig2": "counterexample"},
    "G13": {"fig2": "counterexample"},
    "G14": {"fig2": "counterexample", "fig2-corrected": "agrees"},
    "D1": {"thm2": "holds_anyway", "thm2-corrected": "agrees"},
    "D2": {"thm2": "agrees", "thm2-domain": "counterexample", "thm2-lyapunov": "agrees"},
    "D3": {"open-case": "agrees", "open-case-dulac": "agrees"},
    "D4": {"thm1": "agrees", "thm1-lyapunov": "agrees"},
    "D5": {"simplex": "counterexample", "simplex-invariant": "agrees"},
    "D6": {"rem4-converse": "agrees"},
    "D7": {"rem4": "agrees"},
    "M1": {"thm4.1": "agrees"},
    "M2": {"thm6.1": "agrees", "thm6.1-domain": "counterexample", "abstract": "counterexample"},
    "M3": {"sec7": "agrees"},
    "M4": {"thm3.1": "counterexample", "thm3.1-corrected": "agrees"},
    "M5": {"fig1": "counterexample", "fig1-corrected": "agrees"},
    "M6": {"fig2": "counterexample", "fig2-limit": "agrees"},
    "A1": {"simulations": "agrees", "prop2-proof": "counterexample"},
    "A4": {"a3": "counterexample", "sec4": "agrees"},
    "A5": {"prop1": "agrees", "unique": "not_applicable"},
    "A6": {"incidence": "counterexample", "unique": "counterexample"},
    "A7": {"prop1": "counterexample"},
}
# The program has to find the second attractor from its own starts.
MULTISTABLE = {"C5", "C7", "C8", "C10", "C12", "G9", "A5"}


def in_order(state, case):
    return np.array([state[name] for name in case["state_names"]])


def spectrum(pairs):
    return np.sort_complex([complex(*pair) for pair in pairs])


def match_equilibria(found, case):
    """Returns, for each reference equilibrium, its index in the program's list."""
    assert len(found) == len(case["equilibria"])
    states = np.array([in_order(point["state"], case) for point in found])
    indexes = []
    for expected in case["equilibria"]:
        index = np.abs(states - expected["state"]).sum(axis=1).argmin()
        assert_allclose(states[index], expected["state"], rtol=1e-8, atol=1e-14)
        eigenvalues = spectrum(found[index]["eigenvalues"])
        assert_allclose(eigenvalues, spectrum(expected["eigenvalues"]), rtol=1e-6, atol=1e-12)
        assert found[index]["stability"] == expected["stability"]
        indexes.append(index)
    return indexes


def check_case(episweep, jobs, case, solver, env=None):
    arguments = [jobs / "models" / f"{case['model']}.yaml", *settings(case["parameters"])]
    for orbit in case["orbits"]:
        pairs = zip(case["state_names"], orbit["start"], strict=True)
        arguments += ["--start", ",".join(f"{name}={value}" for name, value in pairs)]
    found = episweep.json("inspect", *arguments, "--solver", solver, env=env)

    assert found["R0"] == pytest.approx(case["R0"], rel=1e-8, abs=0)
    indexes = match_equilibria(found["equilibria"], case)
    for expected, orbit in zip(case["orbits"], found["orbits"][: len(case["orbits"])], strict=True):
        assert_allclose(in_order(orbit["start"], case), expected["start"])
        assert orbit["fate"] == expected["fate"]
        if expected["fate"] == "equilibrium":
            assert orbit["equilibrium"] == indexes[expected["index"]]
        if expected["fate"] == "cycle":
            assert orbit["period"] == pytest.approx(expected["period"], rel=1e-4)
    verdicts = VERDICTS.get(case["id"], {})
    assert {claim: found["claims"][claim] for claim in verdicts} == verdicts
    assert found["regime"] != "undecided"
    if case["model"] != "adebimpe_literal":  # where some orbits escape
        assert (found["regime"] == "multistable") == (case["id"] in MULTISTABLE)


@pytest.mark.parametrize("solver", ["auto", "cvode"])
@pytest.mark.parametrize("case", CASES)
def test_case(episweep, jobs, case, solver):
    check_case(episweep, jobs, CASES[case], solver)


@pytest.mark.parametrize("instruction_set", instruction_sets()[:-1])
@pytest.mark.parametrize("case", ["C5", "C7", "C8", "C10", "A4", "A5"])
def test_case_with_an_older_instruction_set(episweep, jobs, case, instruction_set):
    check_case(episweep, jobs, CASES[case], "auto", env={"EPISWEEP_ISA": instruction_set})


@pytest.mark.parametrize(
    "threshold",
    REFERENCE["thresholds"],
    ids=lambda it: f"{it['model']}-{it['kind']}-{it['parameter']}={it['value']:.4g}",
)
def test_threshold(episweep, jobs, threshold):
    value = threshold["value"]
    points = episweep.json(
        "bifurcate",
        jobs / "models" / f"{threshold['model']}.yaml",
        *("--vary", f"{threshold['parameter']}={value / 3:.2g}:{value * 3:.2g}"),
        *settings(threshold["fixed"]),
    )["points"]
    near = [point for point in points if point["value"] == pytest.approx(value, rel=1e-3)]
    assert [point["kind"] for point in near] == [threshold["kind"]]
    assert near[0]["value"] == pytest.approx(value, rel=1e-7)
    if threshold["kind"] == "hopf":
        assert near[0]["omega"] == pytest.approx(threshold["omega"], rel=1e-6)
        assert near[0]["l1"] == pytest.approx(threshold["l1"], rel=1e-4)
    if "state" in threshold:
        assert_allclose([near[0]["state"][name] for name in "SIR"], threshold["state"], rtol=1e-6)
