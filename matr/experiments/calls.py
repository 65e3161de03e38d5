"""A call: a mapping that Hydra instantiates. A config gives its data, methods and measures as calls."""

import json
import shlex
from pathlib import Path
from typing import Any

# A `_target_` and its arguments, which can be calls themselves. The valid keys depend on the target.
Call = dict[str, Any]
EXTERNAL_PROGRAM = "matr.experiments.recipes.external.run"
SCRIPTS = str(Path(__file__).parent / "recipes/scripts")  # what {scripts} stands for in its command
_PAIRS = "_pairs_"  # JSON has only text keys, so a mapping with others is written as a list of pairs


def command_words(command: object) -> list[str]:
    """Return the words of an external program's command, which is a list or is quoted as in a shell."""
    return list(map(str, command)) if isinstance(command, list) else shlex.split(str(command))


def to_json(value: object) -> str:
    def encoded(node: object) -> object:
        if not isinstance(node, dict):
            return list(map(encoded, node)) if isinstance(node, list) else node
        items = {key: encoded(item) for key, item in node.items()}
        return items if all(isinstance(key, str) for key in items) else {_PAIRS: list(items.items())}

    return json.dumps(encoded(value))


def from_json(text: str) -> Any:
    def decoded(mapping: dict[str, Any]) -> dict[Any, Any]:
        return dict(mapping[_PAIRS]) if _PAIRS in mapping else mapping

    return json.loads(text, object_hook=decoded if _PAIRS in text else None)
