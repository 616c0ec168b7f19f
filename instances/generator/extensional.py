"""Models made of tables."""

from itertools import combinations, product

from dice import Dice
from model import Model


def exams(dice: Dice, count: int, days: int, clashes: int) -> Model:
    """Satisfiable: only pairs that a hidden timetable keeps apart are given common students."""
    model = Model("Exam timetabling, three sittings a day. Synthetic data.")
    sittings = range(3 * days)
    hidden = dice.shuffled(exam % len(sittings) for exam in range(count))
    names = [model.variable(f"exam{exam}", sittings) for exam in range(count)]
    same_sitting = [(sitting, sitting) for sitting in sittings]
    back_to_back = [(a, b) for a, b in product(sittings, sittings) if a // 3 == b // 3 and abs(a - b) <= 1]
    posted = 0
    for a, b in dice.shuffled(combinations(range(count), 2)):
        conflicts = back_to_back if dice.percent(30) else same_sitting
        if (hidden[a], hidden[b]) not in conflicts and posted < clashes:
            model.table([names[a], names[b]], "conflicts", conflicts)
            posted += 1
    return model


def stands(dice: Dice, pier: int, wide_at_peak: int, off_peak: int) -> Model:
    """Unsatisfiable: the aircraft on the ground at noon need one stand more than the pier has."""
    model = Model("Airport stand allocation; a wide-body aircraft takes two adjacent stands. Synthetic data.")
    noon = 720
    widths = [2] * wide_at_peak + [1] * (pier + 1 - 2 * wide_at_peak)
    visits = [(noon - dice.between(5, 60), noon + dice.between(5, 60), width) for width in widths]
    for _ in range(off_peak):
        arrival = dice.between(300, 600) if dice.percent(50) else dice.between(760, 1260)
        visits.append((arrival, arrival + dice.between(35, 90), 1 + dice.percent(25)))
    visits.sort()
    places = [range(pier + 1 - width) for _, _, width in visits]
    names = [model.variable(f"flight{i}", dice.sample(place, len(place) - 2)) for i, place in enumerate(places)]
    for a, b in combinations(range(len(visits)), 2):
        (_, departure, first_width), (arrival, _, second_width) = visits[a], visits[b]
        if arrival < departure:
            overlaps = [(p, q) for p, q in product(places[a], places[b]) if -second_width < q - p < first_width]
            model.table([names[a], names[b]], "conflicts", overlaps)
    return model


def configuration(dice: Dice, features: int, options: int, rules: int, allowed_percent: int) -> Model:
    """Satisfiable: every compatibility table holds the row of a hidden product."""
    model = Model("Product configuration with compatibility tables over four features. Synthetic data.")
    names = [model.variable(f"feature{feature}", range(options)) for feature in range(features)]
    hidden = [dice.below(options) for _ in names]
    scopes: set[tuple[int, ...]] = set()
    while len(scopes) < rules:
        scopes.add(tuple(sorted(dice.sample(range(features), 4))))
    for scope in sorted(scopes):
        rows = [row for row in product(range(options), repeat=4) if dice.percent(allowed_percent)]
        model.table([names[f] for f in scope], "supports", [*rows, tuple(hidden[f] for f in scope)])
    return model


OFF, EARLY, LATE, NIGHT = SHIFTS = range(4)


def is_legal(days: tuple[int, ...]) -> bool:
    """Five days of one nurse hold a day off and at most two nights, and no shift starts earlier than the last."""
    rotates_forward = all(after == OFF or after >= before for before, after in zip(days, days[1:], strict=False))
    return OFF in days and days.count(NIGHT) <= 2 and rotates_forward


def roster(dice: Dice, nurses: int, days: int, cover: tuple[int, int, int]) -> Model:
    """Unsatisfiable if `cover` needs more than four fifths of the nurses, since each rests one day in five."""
    model = Model("Nurse rostering with working-time rules and exact daily cover. Synthetic data.")

    def available() -> list[int]:
        return [shift for shift in SHIFTS if shift == OFF or not dice.percent(10)]

    shift = [[model.variable(f"nurse{n}_day{d}", available()) for d in range(days)] for n in range(nurses)]
    legal = [row for row in product(SHIFTS, repeat=5) if is_legal(row)]
    for nurse, first in product(range(nurses), range(days - 4)):
        model.table(shift[nurse][first : first + 5], "supports", legal)
    covering = [row for row in product(SHIFTS, repeat=nurses) if tuple(map(row.count, SHIFTS[1:])) == cover]
    for day in range(days):
        model.table([row[day] for row in shift], "supports", covering)
    return model
