from typing import Literal, TypeAlias, final

__version__: str

_Event: TypeAlias = (
    tuple[Literal["loaded"], list[tuple[str, bool]], list[str], list[list[str]], int]
    | tuple[Literal["solution"], list[int], int | None, int]
    | tuple[Literal["ended"], Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND", "UNKNOWN"]]
    | tuple[Literal["refused"], str, int | None, bool]
)

@final
class Search:
    def __new__(cls, path: str, goal: str, seed: int, threads: int, incomplete: bool) -> Search: ...
    def next(self, seconds: float) -> _Event | None: ...
    def statistics(self) -> dict[str, int]: ...
    def findings(self) -> tuple[str, int, int | None]: ...
    def close(self) -> None: ...

def main(launcher: list[str], arguments: list[str]) -> int: ...
