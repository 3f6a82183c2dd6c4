"""Which columns name the blocks and the components."""

from ninefold.engine.exchange.tables.cells import text_of
from ninefold.engine.exchange.tables.guess import Guess
from ninefold.engine.exchange.tables.remarks import Gravity, column_flag
from ninefold.engine.exchange.tables.roles import NAMES


def settle_names(guess: Guess) -> None:
    for role in ("block", "tag", "mode", "level", "parent", "pool"):
        _keep_one(guess, role, guess.open(role))
    rivals = guess.open("component")
    has_outline = guess.having("level", "parent")
    if len(guess.having("component")) > 1 and rivals and not (guess.having("block") or has_outline):
        guess.take(rivals.pop(0), "block")
    _keep_one(guess, "component", sorted(rivals, key=lambda i: guess.columns[i].sense != "part"))
    if not guess.having("block", "component"):
        _name_by_other_text(guess)
    _settle_tag(guess)


def _keep_one(guess: Guess, role: str, rivals: list[int]) -> None:
    is_given = len(guess.having(role)) > len(rivals)
    for index in rivals[0 if is_given else 1 :]:
        guess.take(index, "notes")


def _names(guess: Guess, *indices: int) -> list[tuple[str, ...]]:
    return [tuple(text_of(row.cells[index]) for index in indices) for row in guess.sheet.rows]


def _name_by_other_text(guess: Guess) -> None:
    def merit(index: int) -> tuple[bool, int]:
        return guess.columns[index].sense == "label", len({*guess.cells(index)})

    notes = guess.open("notes")
    texts = [i for i in notes if guess.columns[i].sense in ("label", "number", "")]
    # A column of names is often left without a header, as the first.
    texts += [0] * (guess.columns[0].reason == "no header")
    texts = [
        i for i in texts if any(letter.isalpha() for c in guess.cells(i) for letter in text_of(c))
    ]
    if guess.having("tag"):
        texts = [index for index in texts if guess.columns[index].sense == "label"]
    if not texts:
        return
    best = texts[0] if guess.having("mode") else max(texts, key=merit)
    guess.columns[best] = guess.columns[best]._replace(role="component", reason="")
    if guess.columns[best].sense not in ("label", "number"):
        advice = column_flag(guess.columns[best].header or "1", "notes")
        guess.warn(best, Gravity.TEXT, f"is taken for the names of the parts {advice}")


def _settle_tag(guess: Guess) -> None:
    """A tag makes the blocks only where the names alone would join rows that it keeps apart."""
    named = guess.having("block") or guess.having("component")
    if not named:
        return
    is_kind = guess.columns[named[0]].sense == "kind" and len(guess.having(*NAMES)) == 1
    labels = [index for index in guess.open("notes") if guess.columns[index].sense == "label"]
    for index in guess.open("tag") or (labels[:1] if is_kind else []):
        pairs, name = set(), ""
        for own, tag in _names(guess, named[0], index):
            name = own or (name if guess.having("block") else tag)
            pairs |= {(name, tag)} if tag else set()
        tells_apart = len(pairs) > len({name for name, _ in pairs})
        names_some = any(tag and not own for own, tag in _names(guess, named[0], index))
        guess.take(index, "tag" if tells_apart or names_some else "notes")
