"""A local file server that can be told to misbehave."""

import hashlib
import sys
import threading
from collections import defaultdict
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

PAGE = b"\n<!DOCTYPE html><html><body>World Population Prospects</body></html>"


class Request(NamedTuple):
    name: str
    target: str
    headers: dict
    status: int


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        path = unquote(urlsplit(self.path).path)
        self.name = path if path in self.server.files else path.rsplit("/", 1)[-1]
        faults = self.server.faults[self.name]
        (faults.pop(0) if faults else Handler.serve)(self)

    def do_CONNECT(self):
        self.name = self.path
        self.reply(403)

    def serve(self, most=None):
        if self.name not in self.server.files:
            return self.server.absent(self)
        body = self.server.files[self.name]
        digest = hashlib.sha256(body).digest()
        version = {
            "ETag": f'"{digest.hex()}"',
            "Last-Modified": self.date_time_string(int.from_bytes(digest[:3])),
        }
        headers = {key: version[key] for key in self.server.validators}
        asked = self.headers
        if (asked["If-None-Match"] or asked["If-Modified-Since"]) in headers.values():
            return self.reply(304, b"", headers)
        if asked["Range"] and self.server.ranges and asked["If-Range"] in (None, *headers.values()):
            first, last = asked["Range"].removeprefix("bytes=").split("-")
            if int(first) >= len(body):
                return self.reply(416)
            part = body[int(first) : int(last or len(body)) + 1]
            headers["Content-Range"] = f"bytes {first}-{int(first) + len(part) - 1}/{len(body)}"
            return self.reply(206, part, headers, most)
        return self.reply(200, body, headers, most)

    def reply(self, status, body=b"", headers=(), most=None):
        self.server.requests.append(Request(self.name, self.path, dict(self.headers), status))
        self.send_response(status)
        for key, value in {"Content-Length": len(body), **dict(headers)}.items():
            if value is not None:
                self.send_header(key, value)
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[:most])
        self.close_connection = most is not None

    def log_message(self, *_):
        pass


def answer(status, body=b"", **headers):
    named = {key.replace("_", "-"): value for key, value in headers.items()}
    return lambda handler: handler.reply(status, body, named)


def cut_after(count):
    return lambda handler: handler.serve(most=count)


def cut_unannounced(handler):
    """Half the file with no length given, so that HTTP itself sees nothing wrong."""
    body = handler.server.files[handler.name]
    handler.reply(200, body, {"Content-Length": None}, most=len(body) // 2)


def stall(handler):
    handler.server.stopping.wait()
    handler.close_connection = True


def stall_midway(handler):
    handler.serve(most=1000)
    stall(handler)


class Server(ThreadingHTTPServer):
    """Serves `files`, each by its whole path or in every folder by its name.

    Each entry of `faults[key]` replaces one answer.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.requests, self.faults = {}, [], defaultdict(list)
        self.validators, self.ranges, self.absent = ("ETag", "Last-Modified"), True, answer(404)
        self.stopping = threading.Event()

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)

    def publish(self, paths):
        self.files |= {path.name: path.read_bytes() for path in paths}

    @property
    def statuses(self):
        return [request.status for request in self.requests]


@contextmanager
def serving():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.stopping.set()
            server.shutdown()
