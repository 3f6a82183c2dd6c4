"""Options that are refused, because they have no exact model."""

from collections.abc import Iterator

from ninefold.engine.project.data import Block, Component, Exponential, Fixed, Project, Tunable
from ninefold.engine.project.problems import Problem


def unsupported(project: Project) -> Iterator[Problem]:
    catalogue = project.catalogue()
    for block in project.physical_blocks:
        if not (block.mix_types or block.common_cause or block.may_wait):
            continue
        candidates = [catalogue[name] for name in block.components]
        fault = _without_model(project, block, candidates)
        if fault:
            yield Problem("block", block.name, *fault)


def _without_model(
    project: Project, block: Block, candidates: list[Component]
) -> tuple[str, str] | None:
    repairable = project.measure == "availability"
    if block.mix_types:
        for obstacle, present in (
            ("a common cause", block.common_cause > 0),
            ("waiting units", block.may_wait),
            ("repair crews", any(project.has_crews(c) for c in candidates)),
            ("a tunable p", any(isinstance(c.life, Tunable) for c in candidates)),
        ):
            if present:
                return "mix_types", f"there is no exact model for mixed types with {obstacle}"
    if repairable and block.common_cause > 0 and not all(map(project.has_crews, candidates)):
        return "common_cause", "there is no exact model of availability with β and a fixed p"
    if not block.may_wait:
        return None
    if repairable and "mixed" in block.strategies:
        return "strategies", "there is no exact model of availability for the mixed strategy"
    if repairable and block.switch and block.switch.p < 1:
        return "switch", "there is no exact model of availability with an imperfect switch"
    memoryless = Exponential if repairable else Exponential | Fixed | Tunable
    if repairable or block.dormant > 0 or block.k > 1 or block.common_cause > 0:
        for candidate in candidates:
            if candidate.life is not None and not isinstance(candidate.life, memoryless):
                proviso = "" if repairable else ", with k above 1, warm spares or a common cause"
                return "strategies", (
                    f"there is no exact model of {project.measure} for standby of "
                    f'"{candidate.name}", whose life is not exponential{proviso}'
                )
    return None
