"""The JSON Schema of a document in a scenario file."""

from dmi_harness.files.schema import Schema, SchemaBuilder

from .case import Case
from .steps import Step


def scenario_schema() -> Schema:
    builder = SchemaBuilder(anywhere={"$ref": "#/$defs/Variable"})
    builder.of(Case)
    defined = builder.definitions
    defined["Variable"] = {
        "description": "Filled in from 'each'.",
        "type": "string",
        "pattern": r"\$[A-Za-z_]",
    }
    defined["Case"]["properties"]["each"] = {"type": "array", "items": {"type": ["object", "array"]}, "minItems": 1}
    defined["Step"]["properties"]["do"] = {
        "description": "The steps of a setup in this file.",
        "type": "string",
    }
    for owner, key in [("Step", "inject"), *(("Given", key) for key in defined["Given"]["properties"])]:
        single = defined[owner]["properties"][key]
        defined[owner]["properties"][key] = {"anyOf": [single, {"type": "array", "items": single}]}
    defined["Setup"] = {
        "type": "object",
        "properties": {
            "setup": {"type": "string"},
            "format": {"const": 1},
            "steps": builder.of(tuple[Step, ...]),
        },
        "required": ["setup", "steps"],
        "additionalProperties": False,
    }
    root = {"anyOf": [{"$ref": "#/$defs/Case"}, {"$ref": "#/$defs/Setup"}]}
    return builder.document("dmi-harness scenario, format 1", root)
