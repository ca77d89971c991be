"""A box on the virtual clock whose takes are written at once, by the real writer."""

from support.box import Box

from beatsync_pi._box.recording.batch import TakeEnd, Unpacker
from beatsync_pi._box.recording.take_feed import TakeFeed
from beatsync_pi._box.recording.take_store import Quota, TakeStore
from beatsync_pi._box.recording.take_writer import TakeWriter
from beatsync_pi._formats.settings import OutputSettings, Settings
from beatsync_pi._formats.settings.takes import TakeSettings
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._formats.takes.header import settings_fields

ROOMY = Quota(free_bytes=0)


class DirectFeed(TakeFeed):
    def __init__(self, folder, audio, quota):
        self.wants_audio = audio
        self.losing = False
        self.writer = TakeWriter(TakeStore(folder, quota))

    def send(self, batch):
        if not self.losing:
            self.writer.write(Unpacker().feed(batch))
        return not self.losing

    def tend(self, now_s):
        self.fault = self.writer.find_fault()


class RecordingBox(Box):
    def __init__(self, folder, *outputs, keeps_audio=False, quota=ROOMY, **options):
        self.folder = folder
        self.feed = DirectFeed(folder, keeps_audio, quota)
        settings = settings_fields(
            Settings(outputs=outputs or (OutputSettings(),), takes=TakeSettings(keeps_audio))
        )
        super().__init__(*outputs, takes=self.feed, settings=settings, **options)
        self.callback(self.feed.writer.write, [TakeEnd(None)])

    @property
    def takes(self):
        """The oldest first."""
        return [Take(each.path) for each in reversed(list_takes(self.folder))]
