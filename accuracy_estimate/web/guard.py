"""Only the user's own browser, on this computer, may use the page."""

import hmac

from flask import Flask, Response, abort, redirect, request
from werkzeug.wrappers import Response as AnyResponse

_POLICY = (
    "default-src 'self'; img-src 'self' data:; frame-ancestors 'self'; form-action 'self'; "
    "base-uri 'none'"
)


def guard(app: Flask, key: str, port: int) -> None:
    """Check the host, the origin and the key of every request."""
    hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
    # The name includes the port, because a browser shares cookies among the ports of a host.
    cookie = f"accuracy_estimate_{port}"

    def is_key(text: str | None) -> bool:
        return hmac.compare_digest((text or "").encode(), key.encode())

    @app.before_request
    def check() -> AnyResponse | None:
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        if host not in hosts or origin not in (None, f"http://{host}"):
            abort(403)
        if request.path == "/" and request.method == "GET" and is_key(request.args.get("key")):
            response = redirect("/")  # This removes the key from the address bar and the history.
            response.set_cookie(cookie, key, httponly=True, samesite="Lax")
            return response
        # Static files hold no user data, and the page that refuses a request needs the styles.
        if request.endpoint == "static":
            return None
        if not is_key(request.cookies.get(cookie)):
            abort(403)
        if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
            is_first_page = request.method == "GET" and request.path == "/"
            if not is_first_page:
                abort(403)
        return None

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cache-Control"] = "no-store"
        return response
