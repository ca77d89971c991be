"""Compressed MusicXML: a zip that holds the score and says where it is."""

import io
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_MEDIA_TYPE = "application/vnd.recordare.musicxml"
_SCORE_NAME = "score.musicxml"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_SCORE_NAME}" media-type="{_MEDIA_TYPE}+xml"/>
  </rootfiles>
</container>
"""


def mxl(score: bytes) -> bytes:
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        archive.writestr(ZipInfo("mimetype"), _MEDIA_TYPE)  # first and uncompressed, by the format
        archive.writestr(ZipInfo("META-INF/container.xml"), _CONTAINER, ZIP_DEFLATED)
        archive.writestr(ZipInfo(_SCORE_NAME), score, ZIP_DEFLATED)
    return content.getvalue()
