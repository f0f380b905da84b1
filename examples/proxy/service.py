"""A small service that knows nothing of trustlatch. It learns who is calling from the headers that the proxy sets."""
import json
from urllib.parse import unquote
from wsgiref.simple_server import WSGIRequestHandler, make_server


def app(environ, respond):
    method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
    agent = unquote(environ.get("HTTP_X_AGENT_ID", "nobody"))
    if path == "/health":
        message = "ok"
    elif method == "GET" and path.startswith("/orders/"):
        message = f"order {path.split('/')[2]}, shown to {agent}"
    elif method == "POST" and path == "/charges":
        charge = json.loads(environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"])))
        message = f"charged {charge['value']} USD for {agent}"
    else:
        respond("404 Not Found", [])
        return []
    respond("200 OK", [("Content-Type", "application/json")])
    return [json.dumps({"message": message}).encode()]


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *_arguments):
        pass


# It listens on loopback only. Whoever can reach it without the proxy can claim to be any agent.
server = make_server("127.0.0.1", 0, app, handler_class=QuietHandler)
print(json.dumps({"url": f"http://127.0.0.1:{server.server_port}"}), flush=True)
server.serve_forever()
