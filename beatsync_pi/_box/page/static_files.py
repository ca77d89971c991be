"""The page's own HTML, scripts, styles and icon."""

from dataclasses import dataclass
from pathlib import Path

from bottle import response

_FOLDER = Path(__file__).with_name("static")
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


@dataclass(frozen=True)
class StaticFile:
    content: bytes
    media_type: str

    def send(self) -> bytes:
        response.content_type = f"{self.media_type}; charset=utf-8"
        return self.content


def read_static_files() -> dict[str, StaticFile]:
    """By URL path. Held in memory, so that an update cannot give an old server a new page."""
    return {
        "/" + path.name.removesuffix("index.html"): StaticFile(path.read_bytes(), media_type)
        for path in _FOLDER.iterdir()
        if (media_type := _MEDIA_TYPES.get(path.suffix))
    }
