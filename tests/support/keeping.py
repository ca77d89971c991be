"""A box on the virtual clock whose takes are written at once, by the real keeper."""

from support.box import Box

from beatsync_pi._box.recording.batch import End, Unpacker
from beatsync_pi._box.recording.take_feed import TakeFeed
from beatsync_pi._box.recording.take_store import Limits, Room
from beatsync_pi._box.recording.take_writer import Keeper
from beatsync_pi._formats.settings import Output, Settings
from beatsync_pi._formats.settings.takes import Takes
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._formats.takes.header import settings_fields

ROOMY = Limits(free_bytes=0)


class DirectFeed(TakeFeed):
    def __init__(self, folder, audio, limits):
        self.wants_audio = audio
        self.losing = False
        self.keeper = Keeper(Room(folder, limits))

    def send(self, batch):
        if not self.losing:
            self.keeper.keep(Unpacker().feed(batch))
        return not self.losing

    def tend(self, now_s):
        self.fault = self.keeper.find_fault()


class KeepingBox(Box):
    def __init__(self, folder, *outputs, keeps_audio=False, limits=ROOMY, **options):
        self.folder = folder
        self.feed = DirectFeed(folder, keeps_audio, limits)
        settings = settings_fields(
            Settings(outputs=outputs or (Output(),), takes=Takes(keeps_audio))
        )
        super().__init__(*outputs, takes=self.feed, settings=settings, **options)
        self.callback(self.feed.keeper.keep, [End(None)])

    @property
    def takes(self):
        """The oldest first."""
        return [Take(each.path) for each in reversed(list_takes(self.folder))]
