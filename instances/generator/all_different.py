"""Models made of allDifferent constraints."""

from itertools import combinations

from dice import Dice
from model import Model


def league(dice: Dice, teams: int, free_percent: int) -> Model:
    """Satisfiable: each match can be played in its round of a hidden round robin."""
    model = Model("A round-robin league in which each match has few possible rounds. Synthetic data.")
    rounds = teams - 1
    seat, date = dice.shuffled(range(teams)), dice.shuffled(range(rounds))
    matches: list[list[str]] = [[] for _ in range(teams)]
    for a, b in combinations(range(teams), 2):
        low, high = sorted((seat[a], seat[b]))
        hidden = date[(2 * low if high == rounds else low + high) % rounds]
        name = model.variable(f"match{a}_{b}", [r for r in range(rounds) if r == hidden or dice.percent(free_percent)])
        matches[a].append(name)
        matches[b].append(name)
    for own in matches:
        model.all_different(own)
    return model


def school(dice: Dice, classes: int, periods: int, free_percent: int) -> Model:
    """Satisfiable: the lessons are read off a hidden timetable that keeps everyone and every room busy."""
    model = Model("School timetabling with no free period for any class, teacher or room. Synthetic data.")
    lessons = [
        (period, users)
        for period in range(periods)
        for users in zip(range(classes), dice.shuffled(range(classes)), dice.shuffled(range(classes)), strict=True)
    ]
    diaries: dict[tuple[int, int], list[str]] = {}
    for number, (hidden, users) in enumerate(dice.shuffled(lessons)):
        possible = [period for period in range(periods) if period == hidden or dice.percent(free_percent)]
        name = model.variable(f"lesson{number}", possible)
        for user in enumerate(users):
            diaries.setdefault(user, []).append(name)
    for _, diary in sorted(diaries.items()):
        model.all_different(diary)
    return model
