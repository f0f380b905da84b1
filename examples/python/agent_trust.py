"""Signs requests for an API that trustlatch guards. Copy this file; it needs only `cryptography`.

    auth = AgentAuth.from_files("agent.jwt", "agent.key")
    requests.post("https://api.example.com/orders", json={"item": "tea"}, auth=auth)
    httpx.post("https://api.example.com/orders", json={"item": "tea"}, auth=auth)

A signature is good for one request, so a retry must go through `auth` again. With httpx, leave
`follow_redirects` off: it would carry the token to wherever the redirect leads.
"""

import base64
import hashlib
import json
import secrets
import time
from pathlib import Path
from urllib.parse import urlsplit

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.asymmetric.utils import decode_dss_signature

BODY_HEADERS = ("content-digest", "content-type", "content-encoding")
PAYMENT_HEADERS = ("payment-signature", "x-payment", "payment-authorization")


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


def _forget_on_redirect(response, **_):
    """requests would copy both headers to the next URL, whoever owns it."""
    if response.is_redirect:
        for name in ("x-agent-trust", "agent-signature"):
            response.request.headers.pop(name, None)


class AgentAuth:
    """An agent's token and key, to pass as `auth` to requests or httpx."""

    def __init__(self, token, key):
        self._token = "".join(token.split())
        if not self._token:
            raise ValueError("The token is empty")
        self._key = key
        self._key_id = _thumbprint(key)

    @classmethod
    def from_files(cls, token_path, key_path):
        return cls(_read_text(token_path), load_key(_read_text(key_path)))

    def sign(self, method, url, headers=None, body=b""):
        """The headers to add to one request. `url` and `body` must be exactly what is sent."""
        added = {"x-agent-trust": self._token}
        if body:
            added["content-digest"] = f"sha-256=:{_base64(hashlib.sha256(body).digest())}:"
        sent = {name.lower(): value for name, value in (headers or {}).items()} | added
        parts = urlsplit(url)
        covered = {
            "@method": method.upper(),
            "@authority": _authority(parts),
            "@path": parts.path or "/",
            "@query": f"?{parts.query}",
        }
        for name in ("x-agent-trust", *(BODY_HEADERS if body else ()), *PAYMENT_HEADERS, "authorization"):
            value = sent.get(name)
            value = value.decode() if isinstance(value, bytes) else value
            # Other kinds of Authorization are left out, since a gateway may remove them.
            if value is not None and (name != "authorization" or value.lower().startswith("payment ")):
                covered[name] = value.strip()

        # The signature base of RFC 9421, section 2.5.
        names = " ".join(f'"{name}"' for name in covered)
        params = (
            f'({names});created={int(time.time())};nonce="{secrets.token_urlsafe(16)}"'
            f';keyid="{self._key_id}";tag="agent-trust"'
        )
        base = "".join(f'"{name}": {value}\n' for name, value in covered.items())
        signature = self._signature(f'{base}"@signature-params": {params}'.encode())
        return added | {"agent-signature": f"input={params}, sig=:{_base64(signature)}:"}

    def _signature(self, data):
        if isinstance(self._key, ed25519.Ed25519PrivateKey):
            return self._key.sign(data)
        # RFC 9421 wants r and s side by side, and not DER.
        r, s = decode_dss_signature(self._key.sign(data, ec.ECDSA(hashes.SHA256())))
        return r.to_bytes(32, "big") + s.to_bytes(32, "big")

    def __call__(self, request):
        if hasattr(request, "register_hook"):  # requests
            if isinstance(request.body, str):
                # Fixed as bytes here, since versions of urllib3 encode text differently.
                request.body = request.body.encode()
                request.prepare_content_length(request.body)
            body = request.body or b""
            if not isinstance(body, (bytes, bytearray)):
                raise TypeError("A streamed body cannot be signed. Read it into bytes first")
            request.register_hook("response", _forget_on_redirect)
        else:  # httpx
            body = request.read()
        request.headers.update(self.sign(request.method, str(request.url), request.headers, body))
        return request
