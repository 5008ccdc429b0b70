"""What every section of the settings has in common, and how TOML is read into one."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from agewise.errors import AgewiseError

_Model = TypeVar("_Model", bound=BaseModel)


class Section(BaseModel):
    """Every field has a default and a description. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def read_toml(path: Path, model: type[_Model]) -> _Model:
    """Validate a TOML file."""
    try:
        content = path.read_bytes()
        is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        keys = tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except OSError as error:
        raise AgewiseError(f"{path}: {error.strerror}.") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise AgewiseError(f"{path}: not valid TOML: {error}.") from None
    return validated(keys, model, str(path))


def validated(keys: Mapping[str, Any], model: type[_Model], label: str) -> _Model:
    """The message for wrong keys names each of them, after `label`."""
    try:
        return model.model_validate(keys)
    except ValidationError as error:
        faults = [
            ".".join(map(str, fault["loc"]))
            + ": "
            + ("unknown key" if fault["type"] == "extra_forbidden" else fault["msg"])
            for fault in error.errors()
        ]
        raise AgewiseError(f"{label}: {'; '.join(faults)}.") from None
