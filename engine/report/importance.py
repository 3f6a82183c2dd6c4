"""Which blocks the downtime and the failures come from."""

from collections.abc import Iterator, Sequence

from ninefold.engine.analysis.cut_sets import CutSets, leading_cut_sets
from ninefold.engine.core import formats
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, bars
from ninefold.engine.report.parts import SUMMARY_ROWS, Note, Part, Section, Table, amount, share
from ninefold.engine.report.subject import Subject, Topic

_MOST_BARS, _BARS_ON_THE_FIRST_PAGE = 10, 4
_FAILURES = "Share of failures"
# Shares that differ by less are the same but for rounding.
_ALIKE = 1e-9


def _failures(subject: Subject) -> dict[str, float]:
    """Each block's share of the system's failures, or nothing where they cannot be counted."""
    return {
        path: own.share_of_failures
        for path, details in subject.blocks.items()
        if (own := details.importance) and own.share_of_failures is not None
    }


def _chart(subject: Subject, paths: Sequence[str]) -> Chart:
    shares = {wording.share_name(subject.project): subject.blame, _FAILURES: _failures(subject)}
    sets = []
    for label, known in shares.items():
        if known:
            own = [known.get(path, 0.0) for path in paths]
            sets.append((label, [100 * x for x in own], [*map(formats.share_text, own)]))
    return bars("", "%", paths, sets)


def _leading(subject: Subject, count: int) -> list[str]:
    """Those most to blame, and among them the block that sets off the most failures."""
    paths, failures = subject.by_blame[:count], _failures(subject)
    worst = max(failures, key=failures.__getitem__, default=paths[0])
    return paths if worst in paths else [*paths[:-1], worst]


def _panels(subject: Subject) -> Iterator[Section]:
    project, blame, title = subject.project, subject.blame, "The weakest spot"
    if subject.study.estimate is not None:
        return
    worst = subject.by_blame[0]
    if not blame[worst]:
        reason = "never fails" if subject.figures.system.complement == 0 else "is never up"
        yield Section(title, [f"No block stands out: the system {reason}."])
        return
    peers = [path for path in subject.by_blame if blame[worst] - blame[path] <= _ALIKE]
    names = formats.listed([formats.quoted(path) for path in peers], 3)
    whole = "failed missions" if project.measure == "reliability" else wording.loss_name(project)
    verb = "accounts" if len(peers) == 1 else "each account"
    text = f"{names} {verb} for {formats.share_text(blame[worst])} of the {whole}"
    if failures := _failures(subject):
        most = max(failures, key=failures.__getitem__)
        if failures[most] - failures.get(worst, 0.0) > _ALIKE:
            text += f". The most failures, {formats.share_text(failures[most])}, are set off by "
            text += formats.quoted(most)
        elif len(peers) == 1:
            text += f", and sets off {formats.share_text(failures[most])} of the failures"
    parts: list[Part] = [f"{text}."]
    if len(blame) > 1:
        parts.append(_chart(subject, _leading(subject, _BARS_ON_THE_FIRST_PAGE)))
    yield Section(title, parts)


def importance_section(subject: Subject) -> Section:
    project, failures = subject.project, _failures(subject)
    if subject.figures.system.complement == 0:
        return Section("Importance", ["The system never fails, so no block has a share in it."])
    paths, notes = subject.listed(subject.by_blame, subject.blame_of, most=SUMMARY_ROWS)
    ranked = [(path, own) for path in paths if (own := subject.blocks[path].importance)]
    rows = [
        (
            path,
            share(own.criticality, "undefined"),
            share(failures.get(path)),
            amount(own.birnbaum, 6),
            amount(own.risk_achievement_worth, 4, "undefined"),
            amount(own.risk_reduction_worth, 4, "undefined"),
        )
        for path, own in ranked
    ]
    name = wording.share_name(project)
    about = (
        f"The {wording.lowered(name)} (criticality importance) is what would go if the block "
        "never failed. The shares need not add up to 100 %: each of two blocks in parallel gets "
        "the whole. "
    )
    if failures:
        about += "The share of failures counts the system's outages, short or long, that the "
        about += "block sets off. "
    about += (
        "Risk achievement worth (RAW) is how many times worse the system is with the block "
        "failed, and risk reduction worth (RRW) how many times better with it perfect."
    )
    table = Table(("Block", name, _FAILURES, "Birnbaum importance", "RAW", "RRW"), rows)
    chart = _chart(subject, _leading(subject, _MOST_BARS))
    return Section("Importance", [chart, table.without_blanks(), *notes, Note(about)])


def cut_sets_section(subject: Subject, found: CutSets) -> Section:
    project, whole = subject.project, subject.figures.system.complement
    if not found.leading:
        why = "No failure of blocks can bring the system down."
        if subject.study.models.sized:
            why = "They do not apply to capacities, where a block can fall short without failing."
        elif found.is_cut_short:
            why = "The plant is too large for them to be listed."
        return Section("Cut sets", [why])
    rows = [
        (
            "; ".join(cut.blocks) or "none: it never works",
            amount(len(cut.blocks)),
            amount(cut.probability, 4),
            share(cut.probability / whole if whole else None),
        )
        for cut in found.leading
    ]
    whole_name = wording.lowered(wording.share_name(project))
    headers = "Blocks", "Size", "Chance that all are failed", f"Failed in this {whole_name}"
    about = "Each set brings the system down, and has no block to spare. The sets overlap, so "
    about += "their shares can add up to over 100 %."
    about += " The search was cut short here." * found.is_cut_short
    parts = "The likeliest minimal cut sets.", Table(headers, rows), Note(about)
    return Section("Cut sets", parts)


def _sections(subject: Subject) -> Iterator[Section]:
    if subject.study.estimate is not None:
        return
    yield importance_section(subject)
    if subject.cut_sets and not subject.is_abridged:
        yield cut_sets_section(subject, leading_cut_sets(subject.study, subject.cut_sets))


TOPIC = Topic(panels=_panels, figures=_sections)
