"""What is wrong with a project, and where."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

_SHOWN = 5


class Problem(NamedTuple):
    """`kind` and `name` say which item, such as block "Pumps"; `key` says which of its keys."""

    kind: str
    name: str | None
    key: str
    cause: str
    is_error: bool = True

    @property
    def place(self) -> str:
        item = self.kind if self.name is None else f'{self.kind} "{self.name}"'
        return ", ".join(part for part in (item, self.key) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class ProjectError(Exception):
    """Bad input. Its text is fit to show to the user as it is."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = problems
        text = "; ".join(str(problem) for problem in problems[:_SHOWN])
        if len(problems) > _SHOWN:
            text += f"; and {len(problems) - _SHOWN} more"
        super().__init__(text)


class NoExactModel(ProjectError):
    """The project is well defined, and a design of it can be simulated."""


def refusal(kind: str, name: str | None, key: str, cause: str) -> ProjectError:
    return ProjectError(Problem(kind, name, key, cause))


def no_such(kind: str, name: str, known: Iterable[str]) -> str:
    """The cause for a name that refers to nothing, with the likely intended one."""
    close = difflib.get_close_matches(name, list(known)[:500], n=1, cutoff=0.75)
    hint = f' (did you mean "{close[0]}"?)' if close else ""
    return f'there is no {kind} "{name}"{hint}'
