"""A real HTTP server on loopback, which plays a machine and notes what it is asked."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Request(NamedTuple):
    method: str
    path: str
    headers: dict
    body: bytes


class Machine:
    """It answers with `state` as JSON. A function in `routes` answers for its own path."""

    def __init__(self, state=None, tls=None):
        self.state, self.routes, self.requests = state, {}, []
        self.port, self._tls, self._server = 0, tls, None

    @property
    def url(self):
        return f"http{'s' * bool(self._tls)}://127.0.0.1:{self.port}"

    @property
    def posted(self):
        return [(each.path, each.body) for each in self.requests if each.method == "POST"]

    def start(self):
        machine = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                machine.requests.append(
                    Request(self.command, self.path, dict(self.headers), self.body)
                )
                route = machine.routes.get(self.path, lambda ask: ask.reply(machine.state))
                try:
                    route(self)
                except OSError:
                    self.close_connection = True  # The client has given up.

            do_POST = do_GET

            def reply(self, body=b"", status=200, **headers):
                body = body if isinstance(body, bytes) else json.dumps(body).encode()
                self.send_response(status)
                for name, value in ({"Content_Length": len(body)} | headers).items():
                    if value is not None:
                        self.send_header(name.replace("_", "-"), str(value))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *details):
                pass

        server = self._server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        if self._tls:
            server.socket = self._tls.wrap_socket(server.socket, server_side=True)
        self.port = server.server_address[1]
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        return self

    def stop(self):
        if server := self._server:
            self._server = None
            server.shutdown()
            server.server_close()
