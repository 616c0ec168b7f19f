"""Random numbers that stay the same under every version of Python."""

from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


class Dice:
    """Knuth's MMIX linear congruential generator, read from its high bits."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, bound: int) -> int:
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return (self.state >> 32) * bound >> 32

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def percent(self, chance: int) -> bool:
        return self.below(100) < chance

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        result = list(items)
        for last in range(1, len(result)):
            other = self.below(last + 1)
            result[last], result[other] = result[other], result[last]
        return result

    def sample(self, items: Iterable[Item], count: int) -> list[Item]:
        return self.shuffled(items)[:count]
