"""The type of a call in a config."""

from typing import Any

# A `_target_` and its arguments, which may be calls too. Only the target knows what they may be.
Call = dict[str, Any]
