"""One command on one file: its options, its waiting, and its output."""

import gc
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ninefold.engine.api.operations import Painter, with_limits
from ninefold.engine.api.runner import Post, Runner
from ninefold.engine.cli.waiting import show_progress
from ninefold.engine.core.formats import printable
from ninefold.engine.project.data import Project
from ninefold.engine.project.file import load
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.report.messages import plain_words
from ninefold.engine.report.parts import Section

DONE, NO_DESIGN, BAD_INPUT = range(3)
_Outcome = TypeVar("_Outcome")


def complain(message: str) -> None:
    print(f"ninefold: {printable(message)}", file=sys.stderr)


class Job(Runner):
    """Ctrl+C stops its work, and what there is by then is still told."""

    def __init__(self, file: str, options: Namespace, paint: Painter) -> None:
        super().__init__()
        self.file, self.options, self.paint = file, options, paint
        self.is_interrupted = False

    def project(self) -> Project:
        return self.with_limits(load(Path(self.file)))

    def with_limits(self, project: Project) -> Project:
        return with_limits(project, self.options.limit, "--limit")

    def wait_for(self, work: Callable[[Post], _Outcome]) -> _Outcome:
        if self.options.output and not self.options.output.resolve().parent.is_dir():
            raise refusal("-o", str(self.options.output), "", "its folder does not exist")
        gc.freeze()  # Or a collection during the work would walk all that has been imported.
        return super().wait_for(work)

    def watch(self, future: Future[Any]) -> None:
        if sys.stderr.isatty():
            show_progress(future, self, printable(self.file))
        super().watch(future)

    def on_interrupt(self) -> None:
        self.is_interrupted = True

    def require_other_output(self, source: Path, what: str) -> None:
        output = self.options.output
        if source.exists() and output.exists() and output.samefile(source):
            raise refusal("-o", None, "", f"is {what}, which would be lost")

    @contextmanager
    def writing(self) -> Iterator[Path]:
        try:
            yield self.options.output
        except ProjectError as error:
            raise refusal("-o", str(self.options.output), "", str(error)) from error

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            complain(f"{self.file}: warning: {plain_words(warning)}")

    def tell(
        self, record: Callable[[], dict[str, Any]], sections: Callable[[], Sequence[Section]]
    ) -> None:
        """Either for a program or for a person. Only the one that is wanted is built."""
        if self.options.json:
            print(json.dumps({"file": self.file, **record()}, allow_nan=False), flush=True)
        else:
            from ninefold.engine.cli.readable import print_sections

            print_sections(self.file, sections())
