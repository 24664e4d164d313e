"""What to compare, and how."""

from dataclasses import dataclass
from enum import StrEnum

from processing.methods import Method, MethodError, get_method

ALL_CLASSIFIERS = "all"


class ComparisonError(ValueError):
    """This comparison cannot be run on these recordings. The message can be shown as it is."""


class Protocol(StrEnum):
    PAPER = "paper"
    """Random recordings, as published: one person can be on both sides."""
    PEOPLE = "people"
    SOURCES = "sources"


class Task(StrEnum):
    ABNORMAL = "abnormal"
    MURMUR = "murmur"
    FINDINGS = "findings"
    DIAGNOSES = "diagnoses"


@dataclass(frozen=True)
class Plan:
    method: str
    protocol: Protocol = Protocol.PEOPLE
    task: Task | None = None
    """None means the paper's task under `paper` if the labels allow it, else `abnormal`."""
    classifiers: tuple[str, ...] = ()
    """Empty means the method's usual ones, and `("all",)` every one."""
    variant: str | None = None
    seed: int = 0

    def resolve(self) -> tuple[Method, tuple[str, ...]]:
        """The method and its chosen classifiers. Raises `ComparisonError` for an unknown name."""
        try:
            method = get_method(self.method, self.variant)
        except MethodError as error:
            raise ComparisonError(str(error)) from error
        if ALL_CLASSIFIERS in self.classifiers:
            return method, method.all_classifiers
        for name in self.classifiers:
            if name not in method.all_classifiers:
                raise ComparisonError(
                    f"{method.name} has no classifier {name!r}. "
                    f"Choose from: {', '.join(method.all_classifiers)}, {ALL_CLASSIFIERS}."
                )
        return method, tuple(dict.fromkeys(self.classifiers)) or method.classifiers
