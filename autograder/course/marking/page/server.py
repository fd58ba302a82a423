"""Serves the page on the loopback address, to whoever has the link."""

import logging
import secrets
import threading
import webbrowser
from pathlib import Path

import click
from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import make_server

from autograder.course.marking.page.edits import Outdated
from autograder.course.marking.page.routes import pages
from autograder.course.marking.page.session import MarkingSession
from autograder.engine.errors import UsageError

HOST = "127.0.0.1"
HEADERS = {
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def make_app(marking: MarkingSession, token: str) -> Flask:
    """The token is in every address, and not in a cookie, which other local servers would get."""
    app = Flask(__name__, static_folder=None)
    # A group's form has a field for each student.
    app.config.update(MAX_CONTENT_LENGTH=2**21, MAX_FORM_MEMORY_SIZE=2**21, MAX_FORM_PARTS=None)
    app.register_blueprint(pages(app, marking), url_prefix=f"/{token}")

    @app.before_request
    def refuse_strangers() -> None:
        has_token = secrets.compare_digest(request.path.split("/")[1].encode(), token.encode())
        is_local = request.host.partition(":")[0] in (HOST, "localhost")
        is_from_here = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        is_from_here &= request.origin in (None, f"http://{request.host}")
        if not (has_token and is_local and is_from_here):
            abort(403, "Open the link that `newton-lab mark` printed, by pasting it here.")

    @app.after_request
    def guard(response: Response) -> Response:
        response.headers.update(HEADERS)
        if response.mimetype == "text/html":
            response.headers["Cache-Control"] = "no-store"
        if request.path.endswith(".js"):  # Windows may call it text, which no browser will run.
            response.mimetype = "text/javascript"
        return response

    @app.errorhandler(UsageError)
    def explain(error: UsageError) -> Response:
        status = 409 if isinstance(error, Outdated) else 400
        return Response(str(error), status, mimetype="text/plain")

    @app.errorhandler(HTTPException)
    def explain_plainly(error: HTTPException) -> Response:
        return Response(error.description, error.code, mimetype="text/plain")

    return app


def serve(out: Path, marker: str, port: int, *, opens_browser: bool) -> None:
    marking, token = MarkingSession(out, marker), secrets.token_urlsafe(18)
    marking.state()  # A bad row is told now, in the terminal.
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server(HOST, port, make_app(marking, token), threaded=True)
    link = f"http://{HOST}:{server.server_port}/{token}/"
    click.echo(f"Marking as {marking.marker}. Open: {link}")
    click.echo("Ctrl-C stops this. To put the marks in the uploads, press Update, or run `update`.")
    if opens_browser:  # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
    server.serve_forever()
