import json

import jsonschema
import pytest
import yaml

from dmi_harness.files.shipped import ASSETS, SCENARIOS
from tests.support import harness


def validator(kind):
    return jsonschema.Draft202012Validator(json.loads((ASSETS / "schemas" / f"{kind}.schema.json").read_text()))


def documents(path):
    # JSON has only text keys, and YAML's own loader would turn the variables 'true' and 'false' into booleans.
    return json.loads(json.dumps(list(yaml.load_all(path.read_text(), yaml.CSafeLoader))))


@pytest.mark.parametrize("kind", ["scenario", "bench", "protocol"])
def test_the_published_schema_is_current(kind):
    assert json.loads(harness("schema", kind).stdout) == validator(kind).schema, "run: make schemas"
    jsonschema.Draft202012Validator.check_schema(validator(kind).schema)


@pytest.mark.parametrize(("kind", "folder"), [("scenario", SCENARIOS), ("bench", ASSETS / "benches")])
def test_the_shipped_files_fit_their_schema(kind, folder):
    paths, check = list(folder.rglob("*.yaml")), validator(kind)
    assert paths
    assert [(path.name, doc.get("id")) for path in paths for doc in documents(path) if not check.is_valid(doc)] == []


@pytest.mark.parametrize(
    "change", [{"givn": {}}, {"given": {"mode": "XX"}}, {"steps": [{"inject": {"delete": "ack"}}]}]
)
def test_the_schema_refuses_mistakes(change):
    good = documents(SCENARIOS / "acknowledgements" / "trip.yaml")[1]
    assert validator("scenario").is_valid(good)
    assert not validator("scenario").is_valid(good | change)
