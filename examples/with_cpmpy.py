"""The shortest round trip through five towns, modelled in CPMpy."""

import arcwise.cpmpy  # noqa: F401
import cpmpy as cp

distances = cp.cpm_array([[0, 3, 9, 7, 4], [3, 0, 5, 8, 6], [9, 5, 0, 2, 8], [7, 8, 2, 0, 3], [4, 6, 8, 3, 0]])
successor = cp.intvar(0, 4, shape=5, name="successor")
model = cp.Model(cp.Circuit(successor))
print("tours:", model.solveAll(solver="arcwise"))

model.minimize(cp.sum(distances[town][successor[town]] for town in range(5)))
model.solve(solver="arcwise", time_limit=10)
print("shortest:", model.objective_value(), successor.value())
