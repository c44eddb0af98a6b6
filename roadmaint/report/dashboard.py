"""The dashboard's routes. They only read, and run no Cypher but the shipped queries."""

from collections.abc import Callable
from typing import Any

from flask import Flask, Response, abort, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from roadmaint.errors import InputError, NotFoundError, RoadmaintError
from roadmaint.model.comparison import Comparison
from roadmaint.model.documents import comparison_document, plan_document
from roadmaint.report import pages
from roadmaint.store import Store, shipped_queries

# Another site can point its own name at this machine, but can't make a browser send these.
_OWN_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
_HEADERS = {
    "Content-Security-Policy": (
        f"{pages.POLICY}; script-src 'self'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}

Connect = Callable[[], Store]


def create_app(connect: Connect) -> Flask:
    """Each request connects afresh, so the dashboard outlives a restart of Neo4j."""
    app = Flask(__name__, static_folder=None)
    app.config["TRUSTED_HOSTS"] = _OWN_HOSTS
    app.json.sort_keys = False  # type: ignore[attr-defined]
    _add_pages(app, connect)
    _add_json(app, connect)
    app.register_error_handler(RoadmaintError, _failure)
    app.register_error_handler(HTTPException, _failure)

    @app.after_request
    def guard(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    return app


def _add_pages(app: Flask, connect: Connect) -> None:
    @app.get("/")
    def index() -> str:
        with connect() as store:
            return pages.render("index", networks=store.networks(), plans=store.plans())

    @app.get("/plan")
    def plan() -> str:
        with connect() as store:
            return pages.plan_page(store, _argument("plan"), offline=False)

    @app.get("/compare")
    def compare() -> str:
        with connect() as store:
            return pages.comparison_page(store, _argument("first"), _argument("second"))

    @app.get("/scripts/<name>.js")
    def script(name: str) -> Response:
        if name not in pages.SCRIPTS:
            abort(404)
        return Response(pages.asset(f"{name}.js"), mimetype="text/javascript")


def _add_json(app: Flask, connect: Connect) -> None:
    @app.get("/api/networks")
    def networks() -> dict[str, Any]:
        with connect() as store:
            return {"networks": store.networks()}

    @app.get("/api/plans")
    def plans() -> dict[str, Any]:
        with connect() as store:
            return {"plans": store.plans()}

    @app.get("/api/plan")
    def one_plan() -> dict[str, Any]:
        with connect() as store:
            return plan_document(store.read_plan(_argument("plan")))

    @app.get("/api/compare")
    def comparison() -> dict[str, Any]:
        with connect() as store:
            first, second = (store.read_plan(_argument(name)) for name in ("first", "second"))
        return comparison_document(Comparison.of(first, second))

    @app.get("/api/queries/<name>")
    def query(name: str) -> dict[str, Any]:
        names = [shipped.name for shipped in shipped_queries()]
        if name not in names:
            abort(404, f"The queries are: {', '.join(names)}.")
        with connect() as store:
            return {"rows": store.query(name, request.args.to_dict())}


def _argument(name: str) -> str:
    if name not in request.args:
        abort(400, f"Add {name}=NAME to the address.")
    return request.args[name]


def _failure(error: Exception) -> ResponseReturnValue:
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description
    elif isinstance(error, NotFoundError):
        status, message = 404, str(error)
    elif isinstance(error, InputError):
        status, message = 400, str(error)
    else:
        status, message = 503, str(error)
    if request.path.startswith("/api/"):
        return {"error": message}, status
    return pages.render("failure", message=message), status
