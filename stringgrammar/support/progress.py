"""How long work tells its caller that it goes on."""

from collections.abc import Callable

Progress = Callable[[str, int], object]  # is told the current step, and how many more things it has made


def quiet(step: str, made: int) -> None:
    pass
