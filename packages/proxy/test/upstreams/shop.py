"""A Flask app that is as lenient as an upstream can be. Each handler says in X-Ran what it was told."""
import json
import re
from wsgiref.simple_server import WSGIRequestHandler, make_server

from flask import Flask, request

app = Flask(__name__)
app.url_map.strict_slashes = False


def amount():
    """The query wins over the body, and the first key over the last, whatever its case."""
    pairs = json.loads(request.get_data(), object_pairs_hook=list, parse_float=str, parse_int=str)
    fields = [*request.args.items(), *pairs]
    return next(value for key, value in fields if key.casefold() == "price")


def add(name, method, rule):
    def handler(**_parameters):
        ran = {
            "handler": name,
            "id": request.headers.get("X-Agent-Id"),
            "level": request.headers.get("X-Agent-Level"),
            "amount": amount() if name == "charge" else None,
        }
        return "", {"X-Ran": json.dumps(ran)}

    app.add_url_rule(rule, name, handler, methods=[method])


add("health", "GET", "/health")
add("me", "GET", "/users/me")
add("user", "GET", "/users/<id>")
add("rename", "POST", "/users/<id>")
add("remove", "DELETE", "/users/<id>")
add("keys", "GET", "/users/<id>/keys")
add("unlisted", "GET", "/users/<id>/secrets")
add("admin", "GET", "/admin/<path:rest>")
add("charge", "POST", "/charges")


def lenient(environ, respond):
    """Does what middleware and other servers do: it overrides the method and the path, and drops path parameters."""
    asked = re.search(r"(?:^|&)_method=(\w+)", environ["QUERY_STRING"])
    environ["REQUEST_METHOD"] = environ.get("HTTP_X_HTTP_METHOD_OVERRIDE", asked[1] if asked else environ["REQUEST_METHOD"])
    path = environ.get("HTTP_X_ORIGINAL_URL", environ["PATH_INFO"])
    environ["PATH_INFO"] = re.sub("/+", "/", re.sub(r";[^/]*|\.json$", "", path))
    return app(environ, respond)


class Quiet(WSGIRequestHandler):
    def log_message(self, *_arguments):
        pass


# This server, unlike most, gives X_Agent_Id to the app as X-Agent-Id.
server = make_server("127.0.0.1", 0, lenient, handler_class=Quiet)
print(json.dumps({"port": server.server_port}), flush=True)
server.serve_forever()
