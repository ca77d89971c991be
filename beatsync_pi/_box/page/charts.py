"""A song's chart: uploaded or typed, shown, downloaded and removed."""

from base64 import b64decode
from contextlib import suppress
from pathlib import Path
from typing import Any

from beatsync_pi._engine.core import Chart, Meter, Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.chart_file import chart_bytes, parse_chart
from beatsync_pi._formats.charts.chart_text import chart_as_text, chart_from_text
from beatsync_pi._formats.charts.knowing import Known
from beatsync_pi._formats.settings import ListedSong
from beatsync_pi._formats.settings.known_song import know_listed
from beatsync_pi._formats.settings.song_store import SongFileKind

from .downloads import not_found, offer_to_save_as, query
from .json_body import member, optional_member, read_json
from .set_list import SetListEditor
from .song_files import ChosenSong, attach, choose_song, detach, without_folder
from .song_map import song_map


class Charts:
    def __init__(self, folder: Path, set_list: SetListEditor) -> None:
        self._folder, self._set_list = folder.absolute(), set_list

    def show(self) -> dict[str, object]:
        known = self._known(self._asked_for())
        song, form = known.song, known.song.form
        text = chart_as_text(form) if form else ""
        return {
            "map": song_map(form) if form else [],
            "has_chart": song.chart is not None,
            "text": text,
            "text_is_exact": song.chart is None or _reads_back(text, song.chart),
            "learnt_from": song.learnt.takes if song.learnt else [],
            "problems": [without_folder(line, self._folder) for line in known.problems],
        }

    def download(self) -> bytes:
        """With no chart, the form that was found in the takes."""
        song = self._asked_for()
        if (form := self._known(song).song.form) is None:
            raise not_found()
        offer_to_save_as(f"{song.name}.mid")
        return chart_bytes(form)

    def preview(self) -> dict[str, object]:
        body = read_json()
        return {"map": song_map(_typed(body, self._chosen(body).song))}

    def store_typed(self) -> dict[str, object]:
        body = read_json()
        return self._store(body, _typed(body, self._chosen(body).song))

    def store_uploaded(self) -> dict[str, object]:
        body = read_json()
        try:
            content = b64decode(member(body, "base64", str), validate=True)
        except ValueError:
            raise UserError("the request has no proper base64") from None
        name = optional_member(body, "file_name", str) or "that file"
        return self._store(body, parse_chart(content, name))

    def remove(self) -> dict[str, object]:
        body = read_json()
        if (kind := member(body, "kind", str)) not in tuple(SongFileKind):
            raise UserError("the request has no proper kind")
        with self._set_list.lock:
            detach(self._folder, self._chosen(body), SongFileKind(kind))
        return self._set_list.show()

    def _store(self, body: dict[str, Any], chart: Chart) -> dict[str, object]:
        """Without the notes of a DAW's file, so that choosing the song stays quick."""
        with self._set_list.lock:
            attach(self._folder, self._chosen(body), SongFileKind.CHART, chart_bytes(chart))
        return self._set_list.show()

    def _chosen(self, body: dict[str, Any]) -> ChosenSong:
        return choose_song(self._folder, member(body, "song", int), member(body, "revision", str))

    def _asked_for(self) -> ListedSong:
        try:
            place = int(query("song"))
        except ValueError:
            raise not_found() from None
        return choose_song(self._folder, place, query("revision") or None).song

    def _known(self, song: ListedSong) -> Known:
        return know_listed(song, self._folder, Song.tracker)


def _typed(body: dict[str, Any], song: ListedSong) -> Chart:
    return chart_from_text(member(body, "text", str), song.meter or Meter(), song.bpm)


def _reads_back(text: str, chart: Chart) -> bool:
    with suppress(UserError):
        return chart_bytes(chart_from_text(text, chart.meter, None)) == chart_bytes(chart)
    return False
