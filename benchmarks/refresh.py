"""What a scheduled refresh costs when there is nothing new."""

import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from agewise.world import generate_world, write_release
from benchmarks.harness import Result, run_python


def run() -> list[Result]:
    """The release is small, since an unchanged file is neither fetched nor read."""
    with TemporaryDirectory() as scratch, patch.dict("os.environ", no_proxy="127.0.0.1"):
        folder = Path(scratch)
        files = write_release(generate_world(2, 2015, 2023, 2030), folder / "assets" / "un")
        index = [{"Path": file.relative_to(folder).as_posix()} for file in files]
        (folder / "assets" / "downloads.json").write_text(json.dumps(index))
        with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=scratch)) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            (folder / "agewise.toml").write_text(
                f"[refresh]\nbase_url = 'http://127.0.0.1:{server.server_port}/assets/un'\n"
                "cache = 'cache'\n"
            )
            refresh = ["-m", "agewise", "refresh", "--config=agewise.toml", "--only=core"]
            run_python(refresh, folder)
            ours = min(run_python(refresh, folder).seconds for _ in range(5))
            server.shutdown()
    bare = min(run_python(["-c", "import duckdb, requests"]).seconds for _ in range(5))
    return [
        Result(
            "`refresh` with nothing new, from a local server",
            f"{ours:.2f} s",
            f"importing DuckDB and requests, {bare:.2f} s",
            f"{ours / bare:.1f}",
            "about a second",
            ours <= 1.5,
        )
    ]


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass
