"""Plans the rounds of three vans from one depot, within their capacity and the customers' time windows."""

import math

import arcwise.cpmpy  # noqa: F401
import cpmpy as cp

VANS, CAPACITY, DAY = 3, 10, 200
DEPOT = (50, 50)
# Each has a place, a demand, and the earliest and the latest time of arrival.
CUSTOMERS = {
    "bakery": ((20, 80), 4, (0, 60)),
    "cafe": ((30, 95), 3, (0, 200)),
    "dairy": ((85, 85), 5, (60, 120)),
    "florist": ((95, 60), 4, (0, 70)),
    "grocer": ((70, 10), 6, (0, 200)),
    "hotel": ((40, 5), 3, (90, 150)),
    "inn": ((10, 55), 2, (0, 200)),
}

# The first nodes are the depot, once for each van.
names = ["depot"] * VANS + list(CUSTOMERS)
stops = [(DEPOT, 0, (0, DAY))] * VANS + list(CUSTOMERS.values())
distance = cp.cpm_array([[round(math.dist(a[0], b[0])) for b in stops] for a in stops])

after = cp.intvar(0, len(stops) - 1, shape=len(stops))
load = cp.intvar(0, CAPACITY, shape=len(stops))
time = cp.cpm_array([cp.intvar(*window) for _, _, window in stops])
legs = [distance[node][after[node]] for node in range(len(stops))]

model = cp.Model(cp.Circuit(after))
for node, (_, demand, _) in enumerate(stops):
    is_depot = node < VANS
    model += load[after[node]] >= (0 if is_depot else load[node] + demand)
    model += time[after[node]] >= (0 if is_depot else time[node]) + legs[node]
model.minimize(cp.sum(legs))
model.solve(solver="arcwise", time_limit=10)

print("length:", model.objective_value())
for van in range(VANS):
    route, node = [], after[van].value()
    while node >= VANS:
        route.append(names[node])
        node = after[node].value()
    print(" -> ".join(["depot", *route, "depot"]))
