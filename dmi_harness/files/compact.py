"""Structs as plain data, the way a file would write them."""

from functools import cache
from typing import Any

import msgspec
from msgspec import Struct, structs


@cache
def _defaults(kind: type[Struct]) -> dict[str, Any]:
    fields = structs.fields(kind)
    return {f.name: f.default if f.default_factory is msgspec.NODEFAULT else f.default_factory() for f in fields}


def compact(value: Any, tags: bool = False) -> Any:
    """Without the fields that equal their default.

    msgspec's own omit_defaults goes by identity, so it gives other output for a copy of the same value.
    """
    if isinstance(value, Struct):
        config, defaults = value.__struct_config__, _defaults(type(value))
        fields = {key: compact(item, tags) for key, item in structs.asdict(value).items() if item != defaults[key]}
        return {config.tag_field: config.tag, **fields} if tags and config.tag else fields
    if isinstance(value, dict):
        return {str(key): compact(item, tags) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [compact(item, tags) for item in value]
    return str(value) if isinstance(value, str) else value
