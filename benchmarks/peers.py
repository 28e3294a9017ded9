"""The paper's model (1)-(6) on four general solvers, each with one thread.

A peer takes the tracks, the order and a time limit. It builds the model and returns a function
that solves it, so that building is not timed. Costs are the paper's: 1 at a head, 2 elsewhere.
"""

from collections.abc import Callable, Iterator
from typing import Any

Tracks = list[list[Any]]
Order = dict[Any, int]
Solve = Callable[[], tuple[float | None, bool]]  # the best cost found, and whether it is proved

HEAD, BLOCK = 1, 2
GUROBI_VARIABLES = 2000  # what the licence that comes with gurobipy allows


class Unavailable(Exception):
    """The peer cannot run this case here."""


def constraints(tracks: Tracks, order: Order, x: Any, y: Any) -> Iterator[Any]:
    """(2) to (4), in any library whose variables add and compare."""
    types = [kind if kind in order else None for track in tracks for kind in track]
    for wanted in dict.fromkeys(types):
        yield sum(x[k] for k, kind in enumerate(types) if kind == wanted) == order.get(wanted, 0)
    for k, position in enumerate(at for track in tracks for at in range(len(track))):
        yield y[k] >= (BLOCK * (x[k] - x[k - 1]) if position else HEAD * x[k])


def gurobi(tracks: Tracks, order: Order, seconds: float) -> Solve:
    import gurobipy

    cars = sum(map(len, tracks))
    if 2 * cars > GUROBI_VARIABLES:
        raise Unavailable(f"its bundled licence allows {GUROBI_VARIABLES:,} variables")
    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "TimeLimit": seconds}
    try:
        model = gurobipy.Model(env=gurobipy.Env(params=settings))
    except gurobipy.GurobiError as error:
        raise Unavailable(str(error)) from error
    x, y = model.addVars(cars, vtype="B"), model.addVars(cars, obj=1)
    for constraint in constraints(tracks, order, x, y):
        model.addConstr(constraint)
    model.update()

    def solve() -> tuple[float | None, bool]:
        model.optimize()
        return model.ObjVal if model.SolCount else None, model.Status == gurobipy.GRB.OPTIMAL

    return solve


def highs(tracks: Tracks, order: Order, seconds: float) -> Solve:
    import highspy

    cars, model = sum(map(len, tracks)), highspy.Highs()
    model.silent()
    x, y = model.addBinaries(cars), model.addVariables(cars, lb=0, obj=1)
    for constraint in constraints(tracks, order, x, y):
        model.addConstr(constraint)
    return _on_highs(model, seconds)


def highs_by_line(tracks: Tracks, order: Order, seconds: float) -> Solve:
    """For lines that overlap: a variable for each car and each line that it is `in`."""
    import highspy

    model = highspy.Highs()
    model.silent()
    serving: dict[Any, list[Any]] = {line: [] for line in order}
    for track in tracks:
        before = 0
        for position, car in enumerate(track):
            own = {line: model.addBinary() for line in order if car in line}
            for line, variable in own.items():
                serving[line].append(variable)
            pulled = sum(own.values())
            if own:
                price = BLOCK * (pulled - before) if position else HEAD * pulled
                model.addConstr(pulled <= 1)
                model.addConstr(model.addVariable(lb=0, obj=1) >= price)
            before = pulled
    for line, variables in serving.items():
        model.addConstr(sum(variables) == order[line])
    return _on_highs(model, seconds)


def _on_highs(model: Any, seconds: float) -> Solve:
    import highspy

    for name, value in {"threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}.items():
        model.setOptionValue(name, value)

    def solve() -> tuple[float | None, bool]:
        model.run()
        cost = model.getObjectiveValue() if model.getSolution().value_valid else None
        return cost, model.getModelStatus() == highspy.HighsModelStatus.kOptimal

    return solve


def scip(tracks: Tracks, order: Order, seconds: float) -> Solve:
    import pyscipopt

    cars = range(sum(map(len, tracks)))
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", seconds)
    x, y = [model.addVar(vtype="B") for _ in cars], [model.addVar(obj=1) for _ in cars]
    model.addConss(list(constraints(tracks, order, x, y)))

    def solve() -> tuple[float | None, bool]:
        model.optimize()
        return model.getObjVal() if model.getNSols() else None, model.getStatus() == "optimal"

    return solve


def cp_sat(tracks: Tracks, order: Order, seconds: float) -> Solve:
    from ortools.sat.python import cp_model

    cars = range(sum(map(len, tracks)))
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in cars]
    y = [model.new_int_var(0, BLOCK, "") for _ in cars]  # it has no continuous variables
    for constraint in constraints(tracks, order, x, y):
        model.add(constraint)
    model.minimize(sum(y))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # a lone worker needs the full relaxation for bounds
    solver.parameters.max_time_in_seconds = seconds

    def solve() -> tuple[float | None, bool]:
        status = solver.solve(model)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return solver.objective_value if found else None, status == cp_model.OPTIMAL

    return solve


PEERS = {"gurobi": gurobi, "highs": highs, "scip": scip, "cp-sat": cp_sat}
ALL_PEERS = {**PEERS, "highs-by-line": highs_by_line}
