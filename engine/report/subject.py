"""What a report is about, and how a topic adds to it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from heapq import nlargest
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ninefold.engine.analysis.details import Details, block_details, system_details
from ninefold.engine.analysis.study import Study
from ninefold.engine.project.data import Project, Run
from ninefold.engine.project.design import is_current
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.parts import MOST_ROWS, SUMMARY_ROWS, KeyFigure, Note, Section

if TYPE_CHECKING:
    from ninefold.engine.optimise.fronts.front import Front

# With more blocks, one solve takes a good part of a second, and the diagram fills many pages.
MOST_BLOCKS_IN_FULL = 300

_Found = TypeVar("_Found")
_Item = TypeVar("_Item")


@dataclass
class Subject:
    """A design under study, and what was asked of it. Each figure is worked out once, if needed."""

    study: Study
    factor: float = 2.0  # By which the inputs may be off.
    cut_sets: int = 0
    focus: Sequence[str] = ()  # The blocks whose curves are wanted.
    front: "Front | None" = None
    in_full: str = ""  # What has every row, if this is to be a summary: "The spreadsheet".
    on_progress: Callable[[float], None] = lambda _: None
    found: dict[object, Any] = field(default_factory=dict)

    @property
    def project(self) -> Project:
        return self.study.project

    @property
    def figures(self) -> Figures:
        return self.study.figures

    @property
    def is_abridged(self) -> bool:
        """Whether to leave out what takes long on a large plant, and few would read."""
        return bool(self.in_full) and len(self.figures.blocks) > MOST_BLOCKS_IN_FULL

    @cached_property
    def run(self) -> Run | None:
        """The one that found this design for these very inputs, if there is one."""
        return self.project.run if is_current(self.project) else None

    @cached_property
    def system(self) -> Details:
        return system_details(self.study)

    @cached_property
    def blocks(self) -> dict[str, Details]:
        return block_details(self.study)

    @cached_property
    def blame(self) -> dict[str, float]:
        """Each block's share of the system's downtime, or of its chance of failure."""
        return {
            path: (details.importance and details.importance.criticality) or 0.0
            for path, details in self.blocks.items()
        }

    @cached_property
    def by_blame(self) -> list[str]:
        return sorted(self.blame, key=lambda path: -self.blame[path])

    def listed(
        self,
        items: Sequence[_Item],
        weight: Callable[[_Item], float],
        by: str = "",
        most: int = MOST_ROWS,
    ) -> tuple[Sequence[_Item], list[Note]]:
        """The items that get a row: in a summary of over `most`, the weightiest, with a note.

        `by` says what the weight is, unless that is the blame.
        """
        if not self.in_full or len(items) <= most:
            return items, []
        by = by or f"the greatest {wording.lowered(wording.share_name(self.project))}"
        note = f"These are the {SUMMARY_ROWS} of {len(items):,} rows with {by}."
        return nlargest(SUMMARY_ROWS, items, weight), [
            Note(f"{note} {self.in_full} has every row.")
        ]

    def blame_of(self, path: str) -> float:
        return self.blame.get(path, 0.0)


def once(work: Callable[[Subject], _Found]) -> Callable[[Subject], _Found]:
    """For what several parts of one topic need."""

    @wraps(work)
    def remembered(subject: Subject) -> _Found:
        if work not in subject.found:
            subject.found[work] = work(subject)
        found: _Found = subject.found[work]
        return found

    return remembered


def _nothing(_: Subject) -> Iterator[Any]:
    return iter(())


class Topic(NamedTuple):
    """What one topic puts where. Each gives nothing for a project that the topic is no part of."""

    # The first page: tiles, the recommendation, and half-page panels of a few lines and a chart.
    key_figures: Callable[[Subject], Iterable[KeyFigure]] = _nothing
    sentences: Callable[[Subject], Iterable[str]] = _nothing
    panels: Callable[[Subject], Iterable[Section]] = _nothing
    # The chapters. Only `reasons` may solve again.
    design: Callable[[Subject], Iterable[Section]] = _nothing
    reasons: Callable[[Subject], Iterable[Section]] = _nothing
    figures: Callable[[Subject], Iterable[Section]] = _nothing
    inputs: Callable[[Subject], Iterable[Section]] = _nothing
    assumptions: Callable[[Subject], Iterable[Section]] = _nothing
