"""MAiNGO and SCIP on a problem of problems.json, set up so that they do their best."""

import ast
import math
import operator
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

TOLERANCE = 1e-8
FUNCTIONS = ("sin", "cos", "exp", "log", "sqrt")
OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass(frozen=True)
class Problem:
    """A formula in x[0], x[1], ... on a box."""

    formula: str
    bounds: list[list[float]]


@dataclass(frozen=True)
class Proof:
    """The CPU time of a solve that ended with a certificate, and the minimum it gave."""

    seconds: float
    minimum: float


def build(
    formula: str,
    variables: Sequence[Any],
    functions: Mapping[str, Callable[[Any], Any]],
    wrap: Callable[[float], Any],
) -> Any:
    """The formula in a solver's own types. Constants are folded as floats, then wrapped."""

    def lift(value: Any) -> Any:
        return wrap(float(value)) if isinstance(value, (int, float)) else value

    def walk(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name("pi"):
                return math.pi
            case ast.Subscript(_, ast.Constant(int(axis))):
                return variables[axis]
            case ast.UnaryOp(ast.USub(), operand):
                return -walk(operand)
            case ast.BinOp(left, ast.Pow(), right):
                return walk(left) ** walk(right)
            case ast.BinOp(left, op, right):
                pair = walk(left), walk(right)
                is_constant = all(isinstance(side, (int, float)) for side in pair)
                return OPERATORS[type(op)](*(pair if is_constant else map(lift, pair)))
            case ast.Call(ast.Name(name), [argument]):
                inner = walk(argument)
                is_constant = isinstance(inner, (int, float))
                return (getattr(math, name) if is_constant else functions[name])(inner)
        raise ValueError(f"cannot read {ast.unparse(node)}")

    return walk(ast.parse(formula, mode="eval").body)


def maingo(problem: Problem, limit: float) -> Proof | None:
    """MAiNGO with the least relative gap that it accepts, 1e-9."""
    import maingopy

    functions = {name: getattr(maingopy, name) for name in FUNCTIONS} | {"abs": maingopy.fabs}

    class Model(maingopy.MAiNGOmodel):  # type: ignore[misc]
        def get_variables(self) -> list[Any]:
            return [maingopy.OptimizationVariable(maingopy.Bounds(*b)) for b in problem.bounds]

        def evaluate(self, variables: list[Any]) -> Any:
            container = maingopy.EvaluationContainer()
            # Its operators round a bare Python float to 32 bits, which falsifies the result.
            container.objective = build(problem.formula, variables, functions, maingopy.FFVar)
            return container

    model = Model()
    solver = maingopy.MAiNGO(model)
    options = {
        "epsilonA": TOLERANCE,
        "epsilonR": 1e-9,
        "maxTime": math.ceil(limit),
        "loggingDestination": maingopy.LOGGING_NONE,
        "writeResultFile": False,
    }
    for option, value in options.items():
        solver.set_option(option, value)
    started = time.process_time()
    if solver.solve() != maingopy.GLOBALLY_OPTIMAL:
        return None
    return Proof(time.process_time() - started, solver.get_objective_value())


def scip(problem: Problem, limit: float) -> Proof | None:
    """SCIP on the epigraph of the formula, which it is kept from multiplying out."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    functions = {name: getattr(pyscipopt, name) for name in FUNCTIONS} | {"abs": abs}
    variables = [
        pyscipopt.scip.buildGenExprObj(model.addVar(lb=lower, ub=upper))
        for lower, upper in problem.bounds
    ]
    height = model.addVar(lb=None)
    model.addCons(build(problem.formula, variables, functions, float) - height <= 0)
    model.setObjective(height)
    model.setParams(
        {
            "limits/absgap": TOLERANCE,
            "limits/gap": 0,
            "limits/time": limit,
            "numerics/feastol": TOLERANCE,
            "expr/pow/expandmaxexponent": 1,
            "lp/threads": 1,
        }
    )
    started = time.process_time()
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit"):
        return None
    return Proof(time.process_time() - started, model.getPrimalbound())


def silence() -> None:
    """Sends what the solvers' libraries print to nowhere. For worker processes."""
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


PEERS: dict[str, Callable[[Problem, float], Proof | None]] = {"MAiNGO": maingo, "SCIP": scip}
