"""Signs requests for an API that trustlatch guards. Copy this file; it needs only `cryptography`.

    auth = AgentAuth.from_files("agent.jwt", "agent.key")
    requests.post("https://api.example.com/orders", json={"item": "tea"}, auth=auth)
    httpx.post("https://api.example.com/orders", json={"item": "tea"}, auth=auth)

An agent that `trustlatch enrol` joined to an authority gets and renews its own tokens:

    auth = AgentAuth.from_authority("https://authority.example.com", agent_id, "agent.key")

A signature is good for one request, so a retry must go through `auth` again. With httpx, leave
`follow_redirects` off: it would carry the token to wherever the redirect leads.
"""

import base64
import hashlib
import json
import re
import secrets
import threading
import time
import urllib.request
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.asymmetric.utils import decode_dss_signature

try:
    from httpx import Auth as _Base  # httpx shows a reply only to its own kind of auth.
except ImportError:
    _Base = object

RENEW_AHEAD = 30
RENEW_TIMEOUT = 5
# Between renewals that a refusal asks for: an API that refuses every token must not flood the authority.
REPLACE_PAUSE = 5
MAX_REPLY_BYTES = 64 * 1024
CURABLE = re.compile(r'AgentTrust error="(revoked|credential_invalid|credential_expired)"')
BODY_HEADERS = ("content-digest", "content-type", "content-encoding")
MONEY_HEADERS = ("payment-signature", "x-payment", "payment-authorization", "idempotency-key")
# A host that rebuilds queries may change the spelling or the order of anything but one plain parameter.
STABLE_QUERY = re.compile(r"\?([\w.-]+=[\w.-]+)?", re.ASCII)
MAX_QUERY_LENGTH = 2048


def _base64(data):
    return base64.b64encode(data).decode()


def _base64url(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def _read_text(path):
    """Reads UTF-8, or the UTF-16 that a Windows shell writes."""
    data = Path(path).read_bytes()
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")


def load_key(text):
    """A private P-256 or Ed25519 key, from an unencrypted JWK or PEM."""
    if "-----BEGIN" in text:
        return serialization.load_pem_private_key(text.encode(), password=None)
    try:
        jwk = json.loads(text)
        secret = base64.urlsafe_b64decode(jwk["d"] + "==")
        if jwk["crv"] == "Ed25519":
            return ed25519.Ed25519PrivateKey.from_private_bytes(secret)
        if jwk["crv"] == "P-256":
            return ec.derive_private_key(int.from_bytes(secret, "big"), ec.SECP256R1())
    except (ValueError, KeyError, TypeError):
        pass
    raise ValueError("The key must be a private P-256 or Ed25519 key, as an unencrypted JWK or PEM")


def _thumbprint(key):
    """RFC 7638."""
    if isinstance(key, ed25519.Ed25519PrivateKey):
        raw = key.public_key().public_bytes(serialization.Encoding.Raw, serialization.PublicFormat.Raw)
        jwk = {"crv": "Ed25519", "kty": "OKP", "x": _base64url(raw)}
    elif isinstance(key, ec.EllipticCurvePrivateKey) and key.curve.name == "secp256r1":
        point = key.public_key().public_numbers()
        x, y = (_base64url(value.to_bytes(32, "big")) for value in (point.x, point.y))
        jwk = {"crv": "P-256", "kty": "EC", "x": x, "y": y}
    else:
        raise ValueError("The key must be a private P-256 or Ed25519 key")
    return _base64url(hashlib.sha256(json.dumps(jwk, separators=(",", ":")).encode()).digest())


def _authority(url):
    host = f"[{url.hostname}]" if ":" in url.hostname else url.hostname
    default_port = 443 if url.scheme == "https" else 80
    return host if url.port in (None, default_port) else f"{host}:{url.port}"


def _forget_on_redirect(response):
    """requests would copy these headers to the next URL, whoever owns it."""
    if response.is_redirect:
        for name in ("x-agent-trust", "agent-signature", "agent-signature-query"):
            response.request.headers.pop(name, None)


class _Signer:
    def __init__(self, key):
        self._key = key
        self._key_id = _thumbprint(key)

    def sign(self, token, method, url, headers=None, body=b"", once=None):
        added = {"x-agent-trust": token} if token else {}
        if body:
            added["content-digest"] = f"sha-256=:{_base64(hashlib.sha256(body).digest())}:"
        sent = {name.lower(): value for name, value in (headers or {}).items()} | added
        parts = urlsplit(url)
        query = f"?{parts.query}"
        if len(query) < MAX_QUERY_LENGTH and not STABLE_QUERY.fullmatch(query):
            added["agent-signature-query"] = query
        covered = {
            "@method": method.upper(),
            "@authority": _authority(parts),
            "@path": parts.path or "/",
            "@query": query,
        }
        for name in ("x-agent-trust", *(BODY_HEADERS if body else ()), *MONEY_HEADERS, "authorization"):
            value = sent.get(name)
            value = value.decode() if isinstance(value, bytes) else value
            # Other kinds of Authorization are left out, since a gateway may remove them.
            if value is not None and (name != "authorization" or value.lower().startswith("payment ")):
                covered[name] = value.strip()

        # The signature base of RFC 9421, section 2.5.
        names = " ".join(f'"{name}"' for name in covered)
        once = once or f'created={int(time.time())};nonce="{secrets.token_urlsafe(16)}"'
        params = f'({names});{once};keyid="{self._key_id}";tag="agent-trust"'
        base = "".join(f'"{name}": {value}\n' for name, value in covered.items())
        signature = self._signature(f'{base}"@signature-params": {params}'.encode())
        return added | {"agent-signature": f"input={params}, sig=:{_base64(signature)}:"}

    def _signature(self, data):
        if isinstance(self._key, ed25519.Ed25519PrivateKey):
            return self._key.sign(data)
        # RFC 9421 wants r and s side by side, and not DER.
        r, s = decode_dss_signature(self._key.sign(data, ec.ECDSA(hashes.SHA256())))
        return r.to_bytes(32, "big") + s.to_bytes(32, "big")


class AuthorityError(Exception):
    """No token could be had. `code` is the authority's, such as `revoked`, or `unreachable` or `bad_reply`."""

    def __init__(self, code, detail):
        # Another server's text must not drive a terminal.
        self.code, detail = (re.sub(r"[^ -~]", "?", str(text)[:300]) for text in (code, detail))
        super().__init__(f"The authority gave no token ({self.code}). {detail}")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_):
        return None


class _Renewer:
    """Keeps an authority's token until shortly before it expires. Threads share one renewal."""

    def __init__(self, authority, agent_id, signer):
        url = urlsplit(authority)
        loopback = url.hostname in ("localhost", "127.0.0.1", "::1")
        if not url.hostname or url.scheme not in (("https", "http") if loopback else ("https",)):
            raise ValueError("The authority must be an https URL, or http on loopback")
        if not re.fullmatch(r"[\w-]{1,256}", agent_id, re.ASCII):
            raise ValueError("The id must be the one that the authority gave at enrolment")
        self._url = f"{authority.rstrip('/')}/v1/agents/{agent_id}/token"
        self._signer = signer
        self._lock = threading.Lock()
        self._token = None
        self._renew_at = self._expires_at = self._replace_at = 0

    def _ask(self):
        request = urllib.request.Request(self._url, b"", self._signer.sign(None, "POST", self._url))
        try:
            try:
                response = urllib.request.build_opener(_NoRedirects).open(request, timeout=RENEW_TIMEOUT)
            except HTTPError as refusal:
                response = refusal
            with response:
                data = response.read(MAX_REPLY_BYTES)
        except (OSError, HTTPException) as error:
            raise AuthorityError("unreachable", error) from error
        try:
            reply = json.loads(data)
            if "token" not in reply:
                raise AuthorityError(reply["code"], reply.get("detail", ""))
            return re.fullmatch(r"[!-~]+", reply["token"])[0], float(reply["expiresIn"])
        except (ValueError, KeyError, TypeError):
            raise AuthorityError("bad_reply", "Check its URL.") from None

    def _renew(self):
        started = time.time()
        try:
            self._token, lifetime = self._ask()
        except AuthorityError:
            if time.time() >= self._expires_at:
                raise
            # The old token is better than none while it lasts. Waiting threads must not each time out in turn.
            self._renew_at = min(time.time() + 1, self._expires_at)
        else:
            self._expires_at = started + lifetime
            self._renew_at = self._expires_at - min(RENEW_AHEAD, lifetime / 2)

    def get(self):
        with self._lock:
            if time.time() >= self._renew_at:
                self._renew()
            return self._token

    def replace(self, refused):
        """Renews early because `refused` was refused. Says whether there is now another token to try."""
        with self._lock:
            if self._token == refused and time.time() >= self._replace_at:
                self._replace_at = time.time() + REPLACE_PAUSE
                self._renew()
            return self._token != refused


class AgentAuth(_Base):
    """An agent's key, and its token or its authority and id, to pass as `auth` to requests or httpx."""

    requires_request_body = True  # for httpx

    def __init__(self, token, key, *, authority=None, agent_id=None):
        self._signer = _Signer(key)
        self._token = "".join((token or "").split())
        self._renewer = None
        if authority is not None and agent_id is not None and token is None:
            self._renewer = _Renewer(authority.strip(), agent_id.strip(), self._signer)
        elif authority is not None or agent_id is not None:
            raise ValueError("authority and agent_id go together, and take the place of the token")
        elif not self._token:
            raise ValueError("The token is empty")

    @classmethod
    def from_files(cls, token_path, key_path):
        return cls(_read_text(token_path), load_key(_read_text(key_path)))

    @classmethod
    def from_authority(cls, authority, agent_id, key_path):
        return cls(None, load_key(_read_text(key_path)), authority=authority, agent_id=agent_id)

    def sign(self, method, url, headers=None, body=b""):
        """The headers to add to one request. `url` and `body` must be exactly what is sent."""
        token = self._renewer.get() if self._renewer else self._token
        return self._signer.sign(token, method, url, headers, body)

    def _present(self, request, body):
        request.headers.update(self.sign(request.method, str(request.url), request.headers, body))
        return request

    def _present_again(self, request, body):
        """Keeps the first try's nonce. If the 401 came from a handler that did run, the guard then refuses a replay."""
        once = re.search(r'created=\d+;nonce="[^"]+"', request.headers["agent-signature"])[0]
        token = self._renewer.get()
        request.headers.update(self._signer.sign(token, request.method, str(request.url), request.headers, body, once))
        return request

    def _may_retry(self, response):
        """An authority withdraws a token when its rights are narrowed."""
        refused = response.request.headers.get("x-agent-trust")
        curable = response.status_code == 401 and CURABLE.match(response.headers.get("www-authenticate", ""))
        return self._renewer and refused and curable and self._renewer.replace(refused)

    def auth_flow(self, request):  # httpx
        response = yield self._present(request, request.content)
        if not response.history and self._may_retry(response):
            yield self._present_again(request, request.content)

    def __call__(self, request):  # requests
        if isinstance(request.body, str):
            # Fixed as bytes here, since versions of urllib3 encode text differently.
            request.body = request.body.encode()
            request.prepare_content_length(request.body)
        if not isinstance(request.body or b"", (bytes, bytearray)):
            raise TypeError("A streamed body cannot be signed. Read it into bytes first")

        def on_response(response, **options):
            if self._may_retry(response):
                response.close()
                response = response.connection.send(self._present_again(request, request.body or b""), **options)
            _forget_on_redirect(response)
            return response

        request.register_hook("response", on_response)
        return self._present(request, request.body or b"")
