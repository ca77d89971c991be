"""The Bottle application: every route, and the guards that a request passes on its way to one."""

from functools import partial
from pathlib import Path
from typing import cast
from wsgiref.types import WSGIApplication

from bottle import Bottle

from . import controls, errors, guards
from .background import Background
from .charts import Charts
from .http_server import UPLOAD_PATH
from .learning import Learning
from .live import FramePoller, LiveStream
from .login import RequirePin, log_in
from .pin_lock import PinLock
from .set_list import SetListEditor, preview_pasted
from .setup import SettingsEditor
from .static_files import read_static_files
from .takes import Takes

_EVERY_PATH = "/<:re:(?s:.*)>"


class Routes:
    """Owns what the interfaces share. Each of them has an application of its own."""

    def __init__(self, folder: Path) -> None:
        self._files = read_static_files()
        self._poller, self._background = FramePoller(), Background()
        self._takes = Takes(self._background)
        self._set_list, self._settings = SetListEditor(folder), SettingsEditor(folder)
        self._charts = Charts(folder, self._set_list)
        self._learning = Learning(folder, self._set_list, self._takes, self._background)

    def close(self) -> None:
        self._poller.close()
        self._background.close()
        self._settings.close()

    def create_app(self, pin_lock: PinLock | None) -> WSGIApplication:
        app = Bottle()
        app.config["catchall"] = False  # waitress logs a bug, and answers with a plain 500
        app.default_error_handler = errors.as_json
        app.add_hook("before_request", guards.refuse_other_sites)
        app.add_hook("before_request", guards.route_exact_paths_only)
        app.add_hook("after_request", guards.add_security_headers)
        app.install(errors.convert_user_errors)

        # Behind a PIN, every route needs it that does not skip the plugin.
        if pin_lock:
            app.install(RequirePin(pin_lock))
            app.post("/api/login", callback=partial(log_in, pin_lock), skip=RequirePin)
        for path, file in self._files.items():
            app.route(path, ["GET", "HEAD"], callback=file.send, skip=RequirePin)

        by_cable = pin_lock is None  # or from the box itself
        app.post("/api/live", callback=LiveStream(self._poller).stream)
        app.post("/api/switch", callback=controls.touch)
        app.post("/api/move", callback=controls.move)
        app.post("/api/go-to", callback=controls.go_to_song)
        app.post("/api/check", callback=controls.check)
        app.get("/api/set-list", callback=self._set_list.show)
        app.post("/api/set-list", callback=self._set_list.store)
        app.post("/api/set-lists", callback=self._set_list.manage)
        app.post("/api/paste", callback=preview_pasted)
        app.get("/api/chart", callback=self._charts.show)
        app.post("/api/chart", callback=self._charts.store_typed)
        app.post("/api/chart-preview", callback=self._charts.preview)
        app.post(UPLOAD_PATH, callback=self._charts.store_uploaded)
        app.get("/chart", callback=self._charts.download)
        app.post("/api/remove-file", callback=self._charts.remove)
        app.post("/api/learn", callback=self._learning.learn)
        app.get("/api/setup", callback=partial(self._settings.show, by_cable))
        app.post("/api/setup", callback=partial(self._settings.store, by_cable))
        app.post("/api/pin", callback=partial(self._settings.store_pin, by_cable))
        app.get("/api/takes", callback=self._takes.show)
        app.post("/api/keep-take", callback=self._takes.keep)
        app.post("/api/delete-take", callback=self._takes.delete)
        app.post("/api/report", callback=self._takes.make_report)
        app.get("/take", callback=self._takes.download)
        app.get("/report", callback=self._takes.fetch_report)

        # Without this, Bottle would answer 404 or 405 before the PIN is asked for, and would run a
        # GET route for a HEAD.
        app.route(_EVERY_PATH, ["HEAD", "ANY"], callback=errors.no_such_page)
        return cast(WSGIApplication, app)
