/* A core that has played many songs against a new one that is given only the journal. */
#include <math.h>

#include "beatsync.h"
#include "check.h"

enum { SONGS = 12, PERIODS = 3000, PERIOD_FRAMES = 500, RATE_HZ = 44100, MOST = 8192 };

static const bs_config CONFIG = {RATE_HZ, 2, 0.031};

typedef struct {
    bs_event ticks[MOST];
    int count;
} tick_log;

static int pick(uint64_t *seed, int choices) {
    return (int)random_between(seed, 0, choices);
}

static void pass(bs_core *core, int64_t frames, tick_log *log) {
    for (; frames > 0; frames -= BS_MAX_PERIOD_FRAMES) {
        size_t length = frames < BS_MAX_PERIOD_FRAMES ? (size_t)frames : BS_MAX_PERIOD_FRAMES;
        size_t count = bs_process(core, NULL, length);
        for (const bs_event *event = bs_events(core); count--; event++)
            if (event->kind == BS_EVENT_TICK && event->tick >= 0)
                log->ticks[log->count++] = *event;
    }
}

/* After a wait, a count and then a groove; strokes come late, and now and then a foot does too. */
static int play(bs_core *core, uint64_t *seed, tick_log *log, bs_entry *entries) {
    double now_s = bs_read_status(core).seconds, beat_s = random_between(seed, 0.4, 0.7);
    double next_s = now_s + random_between(seed, 0, 12);
    int beat = 0, count = 0;
    CHECK(bs_queue_command(core, now_s, BS_ARM));
    for (int period = 0; period < PERIODS; period++) {
        now_s = bs_read_status(core).seconds;
        if (next_s < now_s) {
            float strength = (float)random_between(seed, 0.6, 1);
            bs_queue_stroke(core, next_s, beat < 6 || beat % 2 ? BS_SNARE : BS_KICK, strength);
            beat++;
            next_s += beat_s + random_between(seed, -0.01, 0.01);
        }
        if (pick(seed, 500) == 0)
            bs_queue_command(core, now_s - random_between(seed, 0, 3),
                             (bs_command)(BS_TAP + pick(seed, BS_FOLLOW - BS_TAP + 1)));
        if (period == PERIODS - 1)
            bs_queue_command(core, now_s, BS_RESET);
        pass(core, PERIOD_FRAMES, log);
        for (bs_entry entry; bs_read_journal(core, &entry); entries[count++] = entry)
            if (entry.kind == BS_ENTRY_ORIGIN && pick(seed, 2))
                count = 0; /* any origin will do */
    }
    return count;
}

static void redo(const bs_song *song, const bs_entry *entries, int count, tick_log *log) {
    bs_core *core = bs_create(&(bs_config){RATE_HZ, 1, 0}, song);
    CHECK(entries[0].kind == BS_ENTRY_ORIGIN && bs_redo(core, &entries[0]));
    for (int i = 1; i < count; i++) {
        pass(core, entries[i].frame - entries[i - 1].frame, log);
        CHECK(entries[i].kind == BS_ENTRY_ORIGIN || bs_redo(core, &entries[i]));
    }
    pass(core, RATE_HZ, log);
    bs_destroy(core);
}

static void every_song_is_decided_the_same(void) {
    static tick_log live, again;
    static bs_entry entries[MOST];
    uint64_t seed = 1;
    int started = 0;
    bs_core *core = bs_create(&CONFIG, &(bs_song){.beats_per_bar = 4});
    for (int number = 0; number < SONGS; number++) {
        bs_song song = {.beats_per_bar = 2 + pick(&seed, 4)};
        song.compound = pick(&seed, 4) == 0;
        song.responsiveness = pick(&seed, 11) / 10.0;
        song.start = number % 6 < 5 ? BS_START_COUNT_IN : BS_START_LISTEN;
        song.tracker = pick(&seed, 2) ? BS_TRACKER_RIVALS : (bs_tracker_kind)(1 + pick(&seed, 3));
        CHECK(bs_set_song(core, &song));
        live.count = again.count = 0;
        redo(&song, entries, play(core, &seed, &live, entries), &again);
        CHECK(again.count == live.count);
        for (int i = 0; i < live.count; i++) {
            const bs_event *a = &live.ticks[i], *b = &again.ticks[i];
            CHECK(a->seconds == b->seconds && a->tick == b->tick && a->state == b->state &&
                  a->aim_beat == b->aim_beat && a->aim_bpm == b->aim_bpm);
        }
        started += live.count > 0;
    }
    CHECK(started > 3 * SONGS / 4);
    bs_destroy(core);
}

static void refuses_what_no_core_entered(void) {
    bs_core *core = bs_create(&CONFIG, &(bs_song){.beats_per_bar = 4});
    CHECK(!bs_redo(core, &(bs_entry){.origin = {0.02, NAN, 48, 2}}));
    CHECK(!bs_redo(core, &(bs_entry){.origin = {0.02, 0, 0, 2}}));
    CHECK(!bs_redo(core, &(bs_entry){.frame = -1, .origin = {0.02, 0, 48, 2}}));
    CHECK(!bs_redo(core, &(bs_entry){.kind = BS_ENTRY_STROKE, .seconds = 1e9}));
    CHECK(!bs_redo(core, &(bs_entry){.kind = BS_ENTRY_LOST}));
    bs_destroy(core);
}

static void pcm_rounds_clips_and_silences(void) {
    int16_t pcm[5];
    bs_to_pcm16((float[]){0.5f, 0.9f / 32768, 1, -3, NAN}, 5, pcm);
    CHECK(pcm[0] == 16384 && pcm[1] == 1 && pcm[2] == INT16_MAX && pcm[3] == INT16_MIN && !pcm[4]);
}

int main(void) {
    every_song_is_decided_the_same();
    refuses_what_no_core_entered();
    pcm_rounds_clips_and_silences();
    return 0;
}
