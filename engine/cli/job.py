"""One command on one file: its options, its waiting, and its output."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from ninefold.engine.cli.waiting import in_background
from ninefold.engine.core.control import Control
from ninefold.engine.core.formats import printable
from ninefold.engine.project.data import Project
from ninefold.engine.project.file import load
from ninefold.engine.project.problems import ProjectError, no_such, refusal
from ninefold.engine.report.parts import Diagram, Report, Section

DONE, NO_DESIGN, BAD_INPUT = range(3)
_Outcome = TypeVar("_Outcome")
# Writes what needs Qt: a report as pages, or a diagram as a picture.
Painter = Callable[[Report | Diagram, Path], None]


def complain(message: str) -> None:
    print(f"ninefold: {printable(message)}", file=sys.stderr)


@dataclass
class Job:
    file: str
    options: Namespace
    paint: Painter
    control: Control = field(default_factory=Control)
    is_interrupted: bool = False

    def project(self) -> Project:
        return self.with_limits(load(Path(self.file)))

    def with_limits(self, project: Project) -> Project:
        known = [resource.name for resource in project.resources]
        limits = {name if name in known else name.lower(): x for name, x in self.options.limit}
        for name in limits.keys() - known:
            raise refusal("--limit", None, "", no_such("resource", name, known))
        resources = tuple(replace(r, limit=limits.get(r.name, r.limit)) for r in project.resources)
        return replace(project, resources=resources)

    def wait_for(self, work: Callable[[Callable[[Any], None]], _Outcome]) -> _Outcome:
        if self.options.output and not self.options.output.resolve().parent.is_dir():
            raise refusal("-o", str(self.options.output), "", "its folder does not exist")
        outcome, self.is_interrupted = in_background(work, self.control, self.file)
        return outcome

    @contextmanager
    def writing(self) -> Iterator[Path]:
        try:
            yield self.options.output
        except ProjectError as error:
            raise refusal("-o", str(self.options.output), "", str(error)) from error

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            complain(f"{self.file}: warning: {warning}")

    def tell(
        self, record: Callable[[], dict[str, Any]], sections: Callable[[], Sequence[Section]]
    ) -> None:
        """Either for a program or for a person. Only the one that is wanted is built."""
        if self.options.json:
            print(json.dumps({"file": self.file, **record()}, allow_nan=False), flush=True)
        else:
            from ninefold.engine.cli.readable import print_sections

            print_sections(self.file, sections())
