"""What a model defines, and which definition each name refers to."""

from collections.abc import Callable, Iterator

from ninefold.engine.exchange.open_psa.elements import Element
from ninefold.engine.project.problems import ProjectError, no_such, refusal

GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER = "gate", "basic event", "house event", "parameter"
_DEFINED = {
    "define-gate": GATE,
    "define-basic-event": BASIC_EVENT,
    "define-house-event": HOUSE_EVENT,
    "define-parameter": PARAMETER,
}
# An <event> may be of any kind.
EVENT_TAGS = {"event": None, "gate": GATE, "basic-event": BASIC_EVENT, "house-event": HOUSE_EVENT}
_CONTAINERS = ("define-fault-tree", "define-component")
# These build on the fault trees, and leave each gate's own probability as it is.
_SCENARIOS = {
    "define-event-tree": "event tree",
    "define-initiating-event": "initiating event",
    "define-rule": "rule",
    "define-alignment": "alignment",
}
_REFUSED = {
    "define-CCF-group": (
        "common-cause group",
        "cannot be imported, and leaving it out would flatter the system. "
        "Write its common causes as shared basic events",
    ),
    "define-substitution": ("substitution", "rewrites cut sets, which a block diagram cannot do"),
    "define-extern-library": ("external library", "is code, which is never loaded"),
    "define-extern-function": ("external function", "is code, which is never loaded"),
    "include": ("include", "other files are never read. Put the whole model in one file"),
}


class Definition:
    """`scope` is the path of the fault tree and components round it, each followed by a dot."""

    def __init__(self, kind: str, name: str, scope: str, element: Element) -> None:
        self.kind, self.name, self.scope, self.element = kind, name, scope, element
        self.references = _references(element)
        content = element.content
        if len(content) > 1:
            raise self.fault(f"has {len(content)} formulas or values, and can have only one")
        self.body = content[0] if content else None  # Its formula or expression.

    def fault(self, cause: str) -> ProjectError:
        return refusal(self.kind, self.name, f"line {self.element.line}", cause)


class Definitions:
    def __init__(self, root: Element) -> None:
        if root.tag not in ("opsa-mef", "open-psa"):
            cause = f"is not an Open-PSA model: it begins with <{root.tag[:40]}>, not <opsa-mef>"
            raise refusal("", None, "", cause)
        self.all: list[Definition] = []
        self.scenarios: list[tuple[str, str]] = []  # Each a kind and a name.
        # By full path, and the public ones by name too. Parameters have names of their own.
        self._events: dict[str, Definition] = {}
        self._parameters: dict[str, Definition] = {}
        self._collect(root, "", "public")

    def _collect(self, container: Element, scope: str, role: str) -> None:
        for element in container.content:
            own_role = element.attributes.get("role", role)
            if element.tag in _DEFINED:
                self._define(_DEFINED[element.tag], element, scope, own_role)
            elif element.tag in _CONTAINERS:
                self._collect(element, f"{scope}{element.attribute('name')}.", own_role)
            elif element.tag == "model-data":
                self._collect(element, scope, role)
            elif element.tag in _SCENARIOS:
                self.scenarios.append((_SCENARIOS[element.tag], element.attribute("name")))
            elif element.tag in _REFUSED:
                kind, cause = _REFUSED[element.tag]
                name = element.attributes.get("name") or element.attributes.get("href")
                raise refusal(kind, name, f"line {element.line}", cause)
            else:
                raise element.fault(f"<{element.tag}> is not known in <{container.tag}>")

    def _define(self, kind: str, element: Element, scope: str, role: str) -> None:
        name = element.attribute("name")
        definition = Definition(kind, scope + name if role == "private" else name, scope, element)
        known = self._parameters if kind == PARAMETER else self._events
        for key in (definition.name, scope + name):
            if (other := known.setdefault(key, definition)) is not definition:
                raise definition.fault(f"the name is already defined on line {other.element.line}")
        self.all.append(definition)

    def gate(self, name: str) -> Definition:
        found = self._events.get(name)
        if found is None or found.kind != GATE:
            gates = (each.name for each in self.all if each.kind == GATE)
            raise refusal("", None, "", no_such(GATE, name, gates))
        return found

    def top_gates(self) -> list[Definition]:
        """The gates that no other uses. A fault in one tree does not bar the others."""
        gates = [each for each in self.all if each.kind == GATE]
        used = {
            self._find(self._events, gate, element.attributes.get("name", "").strip())
            for gate in gates
            for element in gate.references
        }
        return [gate for gate in gates if gate not in used]

    @staticmethod
    def _find(known: dict[str, Definition], user: Definition, name: str) -> Definition | None:
        return known.get(user.scope + name) or known.get(name)

    def target(self, user: Definition, reference: Element) -> Definition:
        """A basic event that is named but not defined is one without a probability."""
        name = reference.attribute("name")
        is_parameter = reference.tag == "parameter"
        known = self._parameters if is_parameter else self._events
        kind = PARAMETER if is_parameter else EVENT_TAGS[reference.tag]
        kind = kind or EVENT_TAGS.get(reference.attributes.get("type", "event"))
        found = self._find(known, user, name)
        if found is None and kind == BASIC_EVENT:
            found = known[name] = Definition(kind, name, "", reference)
        if found is None:
            raise user.fault(no_such(kind or "event", name, known))
        if kind and found.kind != kind:
            raise user.fault(f'uses "{name}" as a {kind}, but it is a {found.kind}')
        return found

    def in_order_of_use(
        self, start: Definition, is_done: Callable[[Definition], bool], most_depth: int
    ) -> Iterator[Definition]:
        """What `start` rests on, each after what it uses. The caller makes each one done.

        A basic event ends the walk, unless it is the start.
        """

        def uses(user: Definition) -> Iterator[Definition]:
            return (self.target(user, element) for element in user.references)

        trail = {start: uses(start)}
        while trail:
            user = next(reversed(trail))
            for used in trail[user]:
                if used in trail:
                    names = [each.name for each in trail][list(trail).index(used) :]
                    circle = " → ".join(names if len(names) < 8 else [*names[:6], "…"])
                    raise used.fault(f"depends on itself: {circle} → {used.name}")
                if is_done(used):
                    continue
                if used.kind == BASIC_EVENT:
                    yield used
                    continue
                if len(trail) >= most_depth:
                    raise used.fault(f"lies deeper than the limit of {most_depth:,} levels")
                trail[used] = uses(used)
                break
            else:
                del trail[user]
                yield user


def _references(element: Element) -> list[Element]:
    """The uses of events and parameters within it."""
    found = []
    for child in element.children:
        if child.tag in EVENT_TAGS or child.tag == "parameter":
            found.append(child)
        elif child.children:
            found += _references(child)
    return found
