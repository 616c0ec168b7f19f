"""The shortest Golomb ruler with six marks, modelled in PyCSP3."""

import arcwise.pycsp3
from pycsp3 import AllDifferent, Increasing, VarArray, bound, combinations, minimize, satisfy, values

marks = VarArray(size=6, dom=range(36))
satisfy(marks[0] == 0, Increasing(marks, strict=True), AllDifferent(marks[j] - marks[i] for i, j in combinations(6, 2)))
minimize(marks[-1])

print(arcwise.pycsp3.solve(time_limit=10), bound(), values(marks))
