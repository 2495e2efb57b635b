"""Reads a problem as JSON, with dense matrices by rows. Prints CVXOPT's optimum and its best times: by default, and over its KKT solvers."""

import json
import sys
import time

import numpy
from cvxopt import matrix, solvers, sparse

RUNS = 3

given = json.load(sys.stdin)
data = {name: matrix(numpy.array(value, dtype=float)) for name, value in given["data"].items()}
if given["hasSparseG"]:
    data["G"] = sparse(data["G"])
solve = solvers.coneqp if "P" in data else solvers.conelp
times = {}
for kktsolver in (None, "chol", "chol2", "qr"):
    for _ in range(RUNS):
        start = time.perf_counter()
        try:
            result = solve(**data, dims=given["dims"], kktsolver=kktsolver, options={"show_progress": False})
        except ValueError:  # This KKT solver does not take these cones.
            break
        seconds = time.perf_counter() - start
        if result["status"] == "optimal":
            times[kktsolver] = min(seconds, times.get(kktsolver, seconds))
            objective = result["primal objective"]
print(json.dumps({"byDefault": times[None], "best": min(times.values()), "objective": objective}))
