"""The section `[refresh]`."""

import re
from pathlib import Path

from pydantic import Field, field_validator

from agewise.section import Section


class Refresh(Section):
    base_url: str = Field(
        default="https://population.un.org/wpp/assets/Excel%20Files/"
        "1_Indicator%20(Standard)/CSV_FILES/",
        description="The folder that holds the UN's CSV files, or a mirror of it.",
    )
    index_url: str | None = Field(
        default=None,
        description="The index of releases, archives and updates. Default: "
        "`assets/downloads.json` on the site of `base_url`.",
    )
    cache: Path | None = Field(
        default=None,
        description="Where downloads are kept. Default: `agewise` in `$XDG_CACHE_HOME` or "
        "`~/.cache`.",
    )
    life_tables: bool = Field(
        default=True,
        description="Download the UN's life tables. Without them, life tables come from deaths "
        "and population. An archive comes whole.",
    )
    flows: bool = Field(default=False, description="Download bilateral flows, as `--flows` does.")
    flows_url: str = Field(
        default="https://api.figshare.com/v2/articles/7731233/files",
        description="figshare's list of the files in the item that holds the flows.",
    )
    flows_file: str = Field(
        default="bilat_mig.csv", pattern=r"^\w[\w. -]*$", description="The file in that item."
    )
    timeout: float = Field(default=60.0, gt=0, description="Seconds of silence before a try fails.")
    retries: int = Field(default=5, ge=0, le=20, description="Further tries of each request.")
    first_wait: float = Field(
        default=2.0, ge=0, description="Seconds before the first of them. Each later wait doubles."
    )
    first_year: int = Field(
        default=1950,
        description="The first year in the release's file names, where no index gives them.",
    )
    last_year: int = Field(default=2100, description="The last year in those names.")

    @field_validator("base_url", "index_url", "flows_url")
    @classmethod
    def _is_public_address(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if not re.match(r"https?://[^/]", url):
            raise ValueError("must start with http:// or https://")
        if "@" in url or "?" in url:
            raise ValueError(
                "must hold no password or query, as settings are stored in the warehouse; "
                "put a password in ~/.netrc"
            )
        return url
