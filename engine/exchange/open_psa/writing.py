"""A fault tree as the text of an Open-PSA file."""

import re
import unicodedata
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ninefold.engine.core.formats import EXACT
from ninefold.engine.core.logic import FIRST_VARIABLE, TRUE
from ninefold.engine.exchange.open_psa.tree import FaultTree
from ninefold.engine.project.data import Exponential, Fixed, Life, Weibull

# The format has no place for a mission time, so it is a parameter that every life reads.
_MISSION_TIME = "mission-time"
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def tree_text(tree: FaultTree, title: str) -> str:
    """Its lives must be fixed, exponential or Weibull."""
    return _Writer(tree).text(title)


class _Writer:
    def __init__(self, tree: FaultTree) -> None:
        self._tree = tree
        self._taken = {_MISSION_TIME}
        self._repeats: Counter[str] = Counter()
        self._identifiers: dict[int, str] = {}

    def text(self, title: str) -> str:
        tree, root = self._tree, Element("opsa-mef")
        used = tree.logic.parents(tree.top)
        gates = SubElement(root, "define-fault-tree", name=self._free(title, "System"))
        top = _define(gates, "define-gate", self._free("System-fails", ""), title)
        self._write_formula(gates, top, tree.top)
        for signal in reversed(tree.logic.gates_among(used.keys() - {tree.top})):
            label = tree.labels.get(signal, "")
            gate = _define(gates, "define-gate", self._identifier(signal), label)
            self._write_formula(gates, gate, signal)
        data = SubElement(root, "model-data")
        for signal, life in tree.lives.items():
            if signal in used:
                name, label = self._identifier(signal), tree.labels[signal]
                _write_life(_define(data, "define-basic-event", name, label), life)
        if tree.mission_time is not None and data.find(".//parameter") is not None:
            parameter = SubElement(data, "define-parameter", name=_MISSION_TIME, unit="hours")
            SubElement(parameter, "float", value=repr(float(tree.mission_time)))
        indent(root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'

    def _write_formula(self, gates: Element, owner: Element, signal: int) -> None:
        gate = self._tree.logic.gates.get(signal)
        if gate is None:
            self._refer(owner, signal)
            return
        if gate.is_and or gate.is_or:
            formula = SubElement(owner, "and" if gate.is_and else "or")
        else:
            formula = SubElement(owner, "atleast", min=str(gate.needs))
        seen = set()
        for each in gate.inputs:
            if each in seen:  # A formula may not list an input twice.
                name = self._free(f"{self._identifier(each)}-again", "")
                self._refer(_define(gates, "define-gate", name, ""), each)
                SubElement(formula, "gate", name=name)
            else:
                self._refer(formula, each)
            seen.add(each)

    def _refer(self, formula: Element, signal: int) -> None:
        if signal < FIRST_VARIABLE:
            SubElement(formula, "constant", value="true" if signal == TRUE else "false")
        else:
            tag = "gate" if signal in self._tree.logic.gates else "basic-event"
            SubElement(formula, tag, name=self._identifier(signal))

    def _identifier(self, signal: int) -> str:
        if signal not in self._identifiers:
            kind = "Gate" if signal in self._tree.logic.gates else "Event"
            self._identifiers[signal] = self._free(self._tree.names.get(signal, ""), kind)
        return self._identifiers[signal]

    def _free(self, name: str, kind: str) -> str:
        """Letters and digits that every tool reads, joined by single hyphens."""
        letters = unicodedata.normalize("NFKD", name)
        letters = "".join(each for each in letters if not unicodedata.combining(each))
        words = re.findall(r"\w+", letters, re.ASCII)
        if not words or words[0][0].isdigit():
            words.insert(0, kind)
        found = wanted = "-".join(words)
        while found.lower() in self._taken:
            self._repeats[wanted] += 1
            found = f"{wanted}-{self._repeats[wanted] + 1}"
        self._taken.add(found.lower())
        return found


def _define(parent: Element, tag: str, name: str, label: str) -> Element:
    definition = SubElement(parent, tag, name=name)
    if label := " ".join(_NOT_IN_XML.sub(" ", label).split()):
        SubElement(definition, "label").text = label
    return definition


def _write_life(event: Element, life: Life | None) -> None:
    if isinstance(life, Fixed):
        SubElement(event, "float", value=repr(float(EXACT.subtract(1, life.p))))
        return
    if isinstance(life, Exponential):
        law, given = SubElement(event, "exponential"), [life.rate]
    else:
        assert isinstance(life, Weibull)
        law, given = SubElement(event, "Weibull"), [life.scale, life.shape, 0.0]
    for number in given:
        SubElement(law, "float", value=repr(float(number)))
    SubElement(law, "parameter", name=_MISSION_TIME)
