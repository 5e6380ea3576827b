"""Expands a scenario as written into the trees of its cases.

`each` gives one variant per entry, with `$name` standing for that entry's values, and a list of such
lists gives every combination. `do` stands for the steps of a set-up. A list under `given` or `inject`
gives one case per value.
"""

import re
from collections.abc import Iterator
from itertools import product

from dmi_harness.files.errors import InputError, suggest
from dmi_harness.files.tree import Mapping, Node, Scalar, Sequence, mapping

Variables = dict[str, Node]
Setups = dict[str, Node]

MAX_STEPS = 500
_VARIABLE = re.compile(r"\$(\$|[A-Za-z_][A-Za-z0-9_]*)")


def as_list(node: Node | None) -> tuple[Node, ...]:
    if node is None:
        return ()
    return node.items if isinstance(node, Sequence) else (node,)


def variants(scenario: Mapping, setups: Setups) -> Iterator[Mapping]:
    """The scenario once per entry of `each`, with set-ups and variables filled in."""
    each = scenario.get("each")
    tables = _choices(each, "each") if each else ()
    if each and not all(isinstance(table, Sequence) for table in tables):
        tables = (each,)
    for entries in product(*(_choices(table, "each") for table in tables)):
        variables: Variables = {}
        for entry in entries:
            if not isinstance(entry, Mapping):
                raise InputError(entry.place, "an entry of 'each' must name variables", "Write it like {area: OS}.")
            for key, value in entry.pairs:
                variables[key.text.lower()] = _fill(value, variables)
        variant = _fill(scenario.without("each"), variables)
        assert isinstance(variant, Mapping)
        if steps := variant.get("steps"):
            inlined: list[Node] = []
            _inline(steps, setups, variables, (), inlined)
            variant = _with(variant, "steps", Sequence(steps.place, tuple(inlined)))
        yield variant


def _fill(node: Node, variables: Variables) -> Node:
    if isinstance(node, Mapping):
        return mapping(node.place, [(_fill(key, variables), _fill(item, variables)) for key, item in node.pairs])
    if isinstance(node, Sequence):
        # A variable that holds a list, used as an entry of a list, is spliced in.
        filled = [(item, _fill(item, variables)) for item in node.items]
        return Sequence(
            node.place,
            tuple(x for old, new in filled for x in (as_list(new) if isinstance(old, Scalar) else (new,))),
        )
    if "$" not in node.text:
        return node

    def value_of(name: str) -> Node:
        if name == "$":
            return Scalar(node.place, "$")
        if name.lower() not in variables:
            remedy = suggest(name, variables) if variables else "Define it under 'each', or write $$ for a '$'."
            raise InputError(node.place, f"${name} is not defined", remedy)
        return variables[name.lower()]

    def text_of(match: re.Match[str]) -> str:
        value = value_of(match[1])
        if not isinstance(value, Scalar):
            raise InputError(node.place, f"{match[0]} is not a single value", "Use it on its own.")
        return value.text

    whole = _VARIABLE.fullmatch(node.text)
    return value_of(whole[1]) if whole else Scalar(node.place, _VARIABLE.sub(text_of, node.text), node.quoted)


def _inline(steps: Node, setups: Setups, variables: Variables, calling: tuple[str, ...], out: list[Node]) -> None:
    for step in as_list(steps):
        call = step.get("do") if isinstance(step, Mapping) and len(step.pairs) == 1 else None
        if not isinstance(call, Scalar):
            out.append(step)
            if len(out) > MAX_STEPS:
                raise InputError(step.place, f"more than {MAX_STEPS} steps", "Split the scenario.")
            continue
        name = call.text.lower()
        if name not in setups:
            raise InputError(call.place, f"this file has no setup '{call.text}'", suggest(name, setups))
        if name in calling or len(calling) > 8:
            raise InputError(call.place, f"the setup '{call.text}' calls itself or nests too deep", "Write it out.")
        _inline(_fill(setups[name], variables), setups, variables, (*calling, name), out)


def combinations(variant: Mapping) -> Iterator[tuple[Mapping, frozenset[str]]]:
    """One tree per combination of the listed values, and the keys that were lists."""
    given, steps = variant.get("given"), variant.get("steps")
    if not isinstance(given, Mapping) or steps is None:
        yield variant, frozenset()
        return
    listed = {key.text.lower() for key, value in given.pairs if isinstance(value, Sequence)}
    step_choices = []
    for step in as_list(steps):
        if isinstance(step, Mapping) and isinstance(faults := step.get("inject"), Sequence):
            listed.add("inject")
            step_choices.append([_with(step, "inject", fault) for fault in _choices(faults, "inject")])
        else:
            step_choices.append([step])  # type: ignore[list-item]
    given_choices = [[(key, item) for item in _choices(value, key.text)] for key, value in given.pairs]
    for chosen_steps in product(*step_choices):
        with_steps = _with(variant, "steps", Sequence(steps.place, chosen_steps))
        for pairs in product(*given_choices):
            yield _with(with_steps, "given", Mapping(given.place, pairs)), frozenset(listed)


def _choices(node: Node, name: str) -> tuple[Node, ...]:
    if not (items := as_list(node)):
        raise InputError(node.place, f"'{name}' is an empty list, which makes no case", "Give it a value.")
    return items


def _with(node: Mapping, key: str, value: Node) -> Mapping:
    return Mapping(node.place, tuple((name, value if name.text.lower() == key else old) for name, old in node.pairs))
