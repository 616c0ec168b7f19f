"""A flexible job shop with set-up times, modelled in CPMpy and drawn as a Gantt chart."""

import itertools

import arcwise.cpmpy  # noqa: F401
import cpmpy as cp

MACHINES = ["saw", "lathe", "mill", "paint"]
# Each job is a list of operations, and each operation gives its length on the machines that can run it.
JOBS = {
    "A": [{"saw": 4}, {"lathe": 7, "mill": 9}, {"paint": 3}],
    "B": [{"lathe": 5, "mill": 4}, {"saw": 6}, {"paint": 4}],
    "C": [{"saw": 3}, {"mill": 8}, {"lathe": 4, "mill": 3}, {"paint": 2}],
    "D": [{"lathe": 6, "mill": 7}, {"paint": 5}, {"saw": 5}],
}
CLEANING, HORIZON = 1, 80

model, ends = cp.Model(), []
tasks = {machine: [] for machine in MACHINES}
for job, operations in JOBS.items():
    ready = 0
    for lengths in operations:
        start = cp.intvar(0, HORIZON)
        is_on = {machine: cp.boolvar() for machine in lengths}
        model += [start >= ready, cp.sum(is_on.values()) == 1]
        ready = start + cp.sum(length * is_on[machine] for machine, length in lengths.items())
        for machine, length in lengths.items():
            tasks[machine].append((job, start, length, is_on[machine]))
    ends.append(ready)

for machine in MACHINES:
    _, starts, lengths, presences = zip(*tasks[machine], strict=True)
    model += cp.NoOverlapOptional(starts, lengths, is_present=presences)
for (_, a, length_a, _), (_, b, length_b, _) in itertools.combinations(tasks["paint"], 2):
    model += (a + length_a + CLEANING <= b) | (b + length_b + CLEANING <= a)

model.minimize(cp.max(ends))
model.solve(solver="arcwise", time_limit=10)

print("makespan:", model.objective_value())
for machine in MACHINES:
    row = ["."] * model.objective_value()
    for job, start, length, is_present in tasks[machine]:
        if is_present.value():
            row[start.value() : start.value() + length] = job * length
    print(f"{machine:6}{''.join(row)}")
