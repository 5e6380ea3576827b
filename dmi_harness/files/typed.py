"""Turns a YAML tree into structs, guided by their annotations.

Keys and names match in any letter case, and a single value stands for a list of one. A struct
refuses a combination of fields by raising `ValueError(cause, remedy)` in `__post_init__`.
"""

import math
import re
from collections.abc import Iterable
from typing import Any, TypeVar

from msgspec import Meta

from .errors import InputError, suggest
from .shapes import FieldsOf, Shape, TypedBy, fields_of, required_fields, shape_of
from .tree import Mapping, Node, Scalar, Sequence

_T = TypeVar("_T")
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17}|0[xX][0-9a-fA-F]{1,16})")
_DECIMAL = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")


def read_as(node: Node, struct: type[_T]) -> _T:
    value: _T = convert(node, struct, "the document")
    return value


def convert(node: Node, annotation: Any, name: str) -> Any:
    """The value of `node` as `annotation`. `name` is what errors call it."""
    shape = shape_of(annotation)
    if isinstance(node, Scalar) and node.is_null:
        if shape.nullable and node.text:
            return None
        raise InputError(node.place, f"{name} has no value", "Give it one, or leave it out.")
    if shape.kind == "union":
        return convert(node, _member_for(node, shape.args, name), name)
    if shape.kind == "list":
        items = node.items if isinstance(node, Sequence) else (node,)
        if not items and shape.meta and shape.meta.min_length:
            raise InputError(node.place, f"{name} is an empty list", "Give it at least one entry.")
        return shape.base(convert(item, shape.args[0], name) for item in items)
    if shape.kind in ("struct", "dict"):
        if not isinstance(node, Mapping):
            raise InputError(node.place, f"{name} must hold keys and values", _example(shape))
        return _struct(node, shape.base) if shape.kind == "struct" else _dict(node, shape, name)
    if not isinstance(node, Scalar):
        raise InputError(node.place, f"{name} takes a single value", "Remove the list or the keys.")
    if shape.kind == "choice":
        return _choice(node, shape.args, name)
    value = _scalar(node, shape.base, name)
    if shape.meta:
        _check_limits(node, value, shape.meta, name)
    return value


def _example(shape: Shape) -> str:
    keys = list(fields_of(shape.base)) if shape.kind == "struct" else ["name"]
    return f"Write it like {{{keys[0]}: ...}}." if keys else "Write {}."


def _member_for(node: Node, members: tuple[Any, ...], name: str) -> Any:
    kinds = {Mapping: ("struct", "dict"), Sequence: ("list",), Scalar: ("choice", "scalar")}[type(node)]
    fitting = [member for member in members if shape_of(member).kind in kinds] or [members[0]]
    for member in fitting[:-1]:
        try:
            convert(node, member, name)
        except InputError:
            continue
        return member
    return fitting[-1]


def _known_keys(node: Mapping, names: Iterable[str]) -> dict[str, Node]:
    known, given = list(names), {}
    for key, value in node.pairs:
        if key.text.lower() not in known:
            if key.text.isdigit() and isinstance(value, Scalar) and value.is_null:
                cause = f"the comma before '{key.text}' splits a number in two"
                raise InputError(key.place, cause, "Write a decimal point.")
            raise InputError(key.place, f"unknown key '{key.text}'", suggest(key.text, known))
        given[key.text.lower()] = value
    return given


def _struct(node: Mapping, struct: Any) -> Any:
    fields = fields_of(struct)
    given = _known_keys(node, fields)
    for name in required_fields(struct):
        if name not in given:
            raise InputError(node.place, f"'{name}' is missing", "Add it.")
    values: dict[str, Any] = {}
    try:
        for name, annotation in fields.items():
            if name in given:
                marker = shape_of(annotation).marker
                chosen = marker.choose(values) if isinstance(marker, TypedBy) else annotation
                values[name] = convert(given[name], chosen, f"'{name}'")
        return struct(**values)
    except ValueError as error:
        raise InputError(node.place, *error.args) from None


def _dict(node: Mapping, shape: Shape, name: str) -> dict[Any, Any]:
    if isinstance(shape.marker, FieldsOf):
        types = shape.marker.types
        return {key: convert(value, types[key], f"'{key}'") for key, value in _known_keys(node, types).items()}
    key_type, value_type = shape.args
    return {
        convert(key, key_type, f"a key of {name}"): convert(value, value_type, f"'{key.text}'")
        for key, value in node.pairs
    }


def _choice(node: Scalar, choices: tuple[Any, ...], name: str) -> Any:
    for choice in choices:
        if str(choice).casefold() == node.text.strip().casefold():
            return choice
    raise InputError(node.place, f"{name} cannot be '{node.text}'", suggest(node.text, map(str, choices)))


def _scalar(node: Scalar, base: Any, name: str) -> Any:
    text = node.text.strip()
    if base is bool:
        if text.lower() not in ("true", "false"):
            raise InputError(node.place, f"{name} cannot be '{text}'", "Write true or false.")
        return text.lower() == "true"
    if base not in (int, float):
        return node.text
    if _INTEGER.fullmatch(text):
        return base(int(text, 0))
    if _DECIMAL.fullmatch(text) and math.isfinite(number := float(text)):
        if base is float or number.is_integer():
            return base(number)
        raise InputError(node.place, f"{name} must be a whole number, not {text}", "Round it.")
    if re.fullmatch(r"[-+]?\d+,\d+", text):
        remedy = "Write a decimal point, and no thousands separator."
    elif re.fullmatch(r"[-+]?0\d+", text):
        remedy = "Leave out the leading zero."
    else:
        remedy = "Write digits only; the unit is in the name of the key."
    raise InputError(node.place, f"{name} must be a number, not '{text}'", remedy)


def _check_limits(node: Scalar, value: Any, meta: Meta, name: str) -> None:
    remedy = None
    if meta.ge is not None and value < meta.ge:
        remedy = f"Use at least {meta.ge}."
    elif meta.gt is not None and value <= meta.gt:
        remedy = f"Use more than {meta.gt}."
    elif meta.le is not None and value > meta.le:
        remedy = f"Use at most {meta.le}."
    elif meta.multiple_of is not None and value % meta.multiple_of:
        remedy = f"Use a multiple of {meta.multiple_of}."
    elif meta.min_length is not None and len(value) < meta.min_length:
        remedy = f"Use at least {meta.min_length} characters."
    elif meta.max_length is not None and len(value) > meta.max_length:
        remedy = f"Use at most {meta.max_length} characters."
    elif meta.pattern is not None and not re.search(meta.pattern, value):
        remedy = meta.description or f"It must match {meta.pattern}."
    if remedy:
        raise InputError(node.place, f"{name} cannot be '{node.text}'", remedy)


def check_format(node: Node, newest: int) -> None:
    """Refuses a file from a later release before its unknown keys can confuse the user."""
    stated = node.get("format") if isinstance(node, Mapping) else None
    if stated is not None and not 1 <= (number := convert(stated, int, "'format'")) <= newest:
        cause = f"format {number} is unknown to this version, which reads format {newest}"
        raise InputError(stated.place, cause, "Upgrade dmi-harness, or correct the number.")
