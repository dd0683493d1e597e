"""The JSON Schemas of the evidence. `python -m eulynx_reports.schemas docs/schemas` writes them."""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from eulynx_model.record import Attempt, Manifest
from eulynx_model.verdicts import Verdicts

MODELS: dict[str, type[BaseModel]] = {"verdicts": Verdicts, "trace": Attempt, "run": Manifest}


def schemas() -> dict[str, str]:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        f"{name}.schema.json": json.dumps(dialect | model.model_json_schema(mode="serialization"), indent=1) + "\n"
        for name, model in MODELS.items()
    }


if __name__ == "__main__":
    for file, text in schemas().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8")
