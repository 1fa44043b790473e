"""Turns a workload's files into straight-line code and parameter rows for the other solvers.

They get what episweep's compiler gives its own steppers: shared subexpressions, an analytic
Jacobian, and terms in the parameters alone computed once for each set.
"""

import re
from dataclasses import dataclass

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from program import read_yaml


@dataclass
class Problem:
    """`rates` and `jacobian` are (temporaries, results) as text in y[i] and p[i]."""

    rates: tuple
    jacobian: tuple  # by rows
    log_rates: tuple  # as `rates`, each divided by its state
    parameters: np.ndarray  # [set, p]
    names: list  # of the states
    initial: np.ndarray
    end: float


class Printer(StrPrinter):
    """Prints text that means the same in C and in Python."""

    def _print_Pow(self, power):
        product = "*".join([f"({self._print(power.base)})"] * abs(int(power.exp)))
        return f"({product})" if power.exp > 0 else f"(1.0/({product}))"

    def _print_Integer(self, number):
        return repr(float(number))

    _print_Rational = _print_Float = _print_Integer


def parse(text, symbols, definitions):
    names = {
        name: symbols[name] if name in symbols else parse(definitions[name], symbols, definitions)
        for name in re.findall(r"[A-Za-z_]\w*", text)
    }
    return sympy.sympify(text, locals=names)


def hoist(term, states, hoisted):
    """Replaces each largest subterm without states by an entry of p, and records it."""
    if term.is_number or term in states:
        return term
    if not term.free_symbols & set(states):
        return hoisted.setdefault(term, sympy.Symbol(f"p[{len(hoisted)}]"))
    if term.is_Add or term.is_Mul:
        fixed, varying = term.as_independent(*states, as_Add=term.is_Add)
        parts = (fixed, *term.func.make_args(varying))
    else:
        parts = term.args
    return term.func(*(hoist(part, states, hoisted) for part in parts))


def straight_line(terms):
    temporaries, results = sympy.cse(terms, order="none")
    show = Printer().doprint
    return [(str(name), show(value)) for name, value in temporaries], [show(r) for r in results]


def load_problem(job_path, varied):
    """`varied` maps the names of the job's varied parameters to their columns."""
    job = read_yaml(job_path)
    model = read_yaml(job_path.parent / job["model"])
    states = {name: sympy.Symbol(f"y[{i}]") for i, name in enumerate(model["equations"])}
    parameters = {name: sympy.Dummy(name) for name in model["parameters"]}
    y, hoisted = list(states.values()), {}
    rates = [
        hoist(parse(text, states | parameters, model.get("define", {})), y, hoisted)
        for text in model["equations"].values()
    ]
    values = [varied.get(name, float(text)) for name, text in model["parameters"].items()]
    columns = sympy.lambdify(list(parameters.values()), list(hoisted))(*values)
    log_rates = [
        sympy.Add(*(term / state for term in sympy.Add.make_args(rate)))
        for rate, state in zip(rates, y, strict=True)
    ]
    return Problem(
        rates=straight_line(rates),
        jacobian=straight_line([rate.diff(state) for rate in rates for state in y]),
        log_rates=straight_line(log_rates),
        parameters=np.column_stack(np.broadcast_arrays(*columns)),
        names=list(states),
        initial=np.array([float(job["trajectory"]["initial"][name]) for name in states]),
        end=float(job["trajectory"]["times"][-1]),
    )


def c_source(problem):
    """Defines rates and jacobian, with the linkage LINKAGE, and the sizes."""
    lines = [
        f"enum {{ STATES = {len(problem.initial)}, PARAMETERS = {problem.parameters.shape[1]} }};",
        "const int state_count = STATES, parameter_count = PARAMETERS;",
    ]
    for name in ("rates", "jacobian"):
        temporaries, results = getattr(problem, name)
        lines += [
            f"LINKAGE void {name}(const double *__restrict y, const double *__restrict p,",
            "                     double *__restrict out) {",
            *(f"    const double {x} = {value};" for x, value in temporaries),
            *(f"    out[{i}] = {value};" for i, value in enumerate(results)),
            "}",
        ]
    return "\n".join(lines) + "\n"


def python_function(code, in_place=False):
    """Gives f(y, p) -> list, or with `in_place` f(t, y, out, p)."""
    temporaries, results = code
    body = [f"{x} = {value}" for x, value in temporaries]
    if in_place:
        body += [f"out[{i}] = {value}" for i, value in enumerate(results)]
    else:
        body.append(f"return [{', '.join(results)}]")
    scope = {}
    exec("\n    ".join([f"def f({'t, y, out, p' if in_place else 'y, p'}):", *body]), scope)
    return scope["f"]
