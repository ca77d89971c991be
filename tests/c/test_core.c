/* Seeded abuse of the whole core, for the sanitisers to watch: whatever it is fed, it takes no
 * memory and its clock only moves forward. */
#include <math.h>

#include "beatsync.h"
#include "check.h"
#include "random_form.h"

enum { SONGS = 70, SONG_S = 40 };

/* AddressSanitizer calls this on every allocation. */
static size_t allocations;
void __sanitizer_malloc_hook(const volatile void *address, size_t bytes);
void __sanitizer_malloc_hook(const volatile void *address, size_t bytes) {
    (void)address;
    (void)bytes;
    allocations++;
}

typedef struct {
    uint64_t seed;
    bs_config config;
    bs_song song;
    bs_core *core;
    random_form form;
    double seconds, last_tick_s, next_stroke_s;
    int64_t last_tick, cued_tick;
    bs_event move;
    bool has_played;
} gig;

static int pick(gig *self, int choices) {
    return (int)random_between(&self->seed, 0, choices);
}

static void set_up(gig *self, uint64_t seed) {
    *self = (gig){.seed = seed, .last_tick = -1};
    self->config.rate_hz = BS_MIN_RATE_HZ + pick(self, BS_MAX_RATE_HZ - BS_MIN_RATE_HZ);
    self->config.channels = 1 + pick(self, 2);
    self->config.lookahead_s = self->last_tick_s = pick(self, BS_MAX_LOOKAHEAD_MS + 1) / 1000.0;
    self->song.beats_per_bar = 2 + pick(self, 6);
    self->song.compound = pick(self, 4) == 0;
    self->song.expected_bpm = pick(self, 3) ? 0 : 40 + pick(self, 200);
    self->song.responsiveness = pick(self, 11) / 10.0;
    self->song.start = pick(self, 5) ? BS_START_COUNT_IN : BS_START_LISTEN;
    self->song.tracker = pick(self, 2) ? BS_TRACKER_RIVALS : (bs_tracker_kind)(1 + pick(self, 3));
    if (pick(self, 2))
        give_random_form(&self->song, &self->form, &self->seed);
    self->core = bs_create(&self->config, &self->song);
    CHECK(self->core && bs_queue_command(self->core, 0, BS_ARM));
}

static void check_events(gig *self, size_t count) {
    for (const bs_event *event = bs_events(self->core); count--; event++) {
        CHECK(isfinite(event->seconds));
        if (event->kind == BS_EVENT_CUE || event->kind == BS_EVENT_RESUME) {
            self->cued_tick = event->tick;
            self->last_tick = -1;
        }
        if (event->kind == BS_EVENT_MOVE)
            self->move = *event;
        if (event->kind != BS_EVENT_TICK)
            continue;
        CHECK(event->seconds > self->last_tick_s && event->seconds < self->last_tick_s + 0.5);
        int64_t next_tick = self->last_tick < 0 ? self->cued_tick : self->last_tick + 1;
        CHECK(event->tick == -1 || event->tick == next_tick ||
              (next_tick == self->move.from_tick && event->tick == self->move.tick));
        CHECK(isfinite(event->aim_beat) && event->aim_bpm > 0 && event->bpm > 0);
        self->last_tick_s = event->seconds;
        self->last_tick = event->tick;
        self->has_played |= event->tick >= 0;
    }
    bs_status status = bs_read_status(self->core);
    CHECK(status.bpm > 0 && status.beat >= 0 && status.confidence >= 0 && status.confidence <= 1);
    CHECK(self->last_tick_s > status.seconds + self->config.lookahead_s - 0.5);
}

static const float *wild_samples(gig *self, size_t frames) {
    static const float ODD[] = {NAN, INFINITY, -INFINITY, 3e38f, 1e-42f, 16, -16, 0};
    static float samples[2 * BS_MAX_PERIOD_FRAMES];
    double level = pow(10, -pick(self, 8));
    for (size_t i = 0; i < frames * (size_t)self->config.channels; i++)
        samples[i] = pick(self, 500) ? (float)random_between(&self->seed, -level, level)
                                     : ODD[pick(self, 8)];
    return samples;
}

/* Even strokes on one drum at first, so that songs start; then bursts, rests, late stamps and
 * commands. */
static void queue_input(gig *self, double beat_s, bool wild) {
    while (self->next_stroke_s < self->seconds) {
        double stamp_s =
            self->next_stroke_s - (wild && !pick(self, 10) ? pick(self, 200) / 100.0 : 0);
        bs_queue_stroke(self->core, stamp_s, wild ? (bs_drum)pick(self, 6) : BS_SNARE,
                        wild ? (float)pick(self, 101) / 100 : 0.8f);
        self->next_stroke_s += wild ? 4 * pow(random_between(&self->seed, 0, 1), 12) : beat_s;
    }
    if (wild && !pick(self, 40))
        bs_queue_command(self->core, self->seconds, (bs_command)pick(self, BS_SEGUE + 1));
}

static bool survives(uint64_t seed) {
    gig self;
    size_t allocations_before = allocations;
    set_up(&self, seed);
    CHECK(allocations > allocations_before);
    allocations_before = allocations;

    double beat_s = random_between(&self.seed, 0.25, 1.5);
    while (self.seconds < SONG_S) {
        bool wild = self.seconds > SONG_S / 2;
        size_t frames = (size_t)pick(&self, BS_MAX_PERIOD_FRAMES + 1);
        const float *samples = wild && !pick(&self, 8) ? wild_samples(&self, frames) : NULL;
        self.seconds += (double)frames / self.config.rate_hz;
        queue_input(&self, beat_s, wild);
        check_events(&self, bs_process(self.core, samples, frames));
    }
    CHECK(allocations == allocations_before);
    bs_destroy(self.core);
    return self.has_played;
}

static void refuses_what_is_out_of_range(void) {
    bs_config config = {48000, 2, 0.02};
    bs_song song = {.beats_per_bar = 4};
    CHECK(!bs_create(&(bs_config){48000, 3, 0.02}, &song));
    CHECK(!bs_create(&(bs_config){48000, 2, NAN}, &song));
    CHECK(!bs_create(&config, &(bs_song){.beats_per_bar = 8}));
    CHECK(!bs_create(&config, &(bs_song){.beats_per_bar = 4, .expected_bpm = 241}));
    CHECK(!bs_create(&config, &(bs_song){.beats_per_bar = 4, .tracker = (bs_tracker_kind)4}));
    CHECK(!bs_create(&config, &(bs_song){.beats_per_bar = 4, .chart.ends = true}));
    song.chart.bar_lines = (bs_tick_list){3, (int32_t[]){0, 96, 96}};
    CHECK(!bs_create(&config, &song));
    CHECK(!bs_create(&config, &(bs_song){.beats_per_bar = 4, .rehearsals.beats = 1}));
}

int main(void) {
    refuses_what_is_out_of_range();
    int songs_played = 0;
    for (uint64_t seed = 1; seed <= SONGS; seed++)
        songs_played += survives(seed * 0x9e3779b97f4a7c15u);
    CHECK(songs_played > SONGS / 2);
    return 0;
}
