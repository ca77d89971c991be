/* Both published followers, whole and with their shipped settings, steering a clock. */
#include <string.h>

#include "check.h"
#include "papers/papers.h"

static const double STEP_S = 0.002;
static const double DOWNBEAT_S = 10;
static const double TOGETHER_S = 0.03;
static const bs_song FOUR_FOUR = {.beats_per_bar = 4};

typedef struct {
    const tracker_methods *tracker;
    void *state;
    timeline clock;
} band;

static band count_in(const tracker_methods *tracker, bs_song song, double bpm) {
    band self = {tracker, malloc(tracker->state_bytes), {DOWNBEAT_S, 0, bpm / 60}};
    memset(self.state, 0xff, tracker->state_bytes); /* whatever the last song left */
    tracker->begin(self.state, &song, self.clock);
    return self;
}

static void wait_until(band *self, double seconds) {
    while (self->clock.seconds < seconds) {
        self->clock.beats_per_s = self->tracker->steer(self->state, self->clock);
        CHECK(self->clock.beats_per_s >= 0.5 && self->clock.beats_per_s <= 5.001);
        self->clock.beat += self->clock.beats_per_s * STEP_S;
        self->clock.seconds += STEP_S;
    }
}

static void play(band *self, bs_drum drum, double seconds) {
    wait_until(self, seconds);
    self->tracker->hear(self->state, (stroke){seconds, drum, 0.8f}, self->clock);
}

/* Kick and snare in turn, 8 ms loose, while the tempo glides for a minute and then stays. Returns
 * the clock's worst error after the first four bars. */
static double follow(band self, double from_bpm, double to_bpm) {
    uint64_t seed = 1;
    double seconds = DOWNBEAT_S, worst_s = 0, bpm = from_bpm;
    for (int beat = 0; seconds < DOWNBEAT_S + 90; beat++, seconds += 60 / bpm) {
        play(&self, beat % 2 ? BS_SNARE : BS_KICK, seconds + random_between(&seed, -0.008, 0.008));
        if (beat >= 16)
            worst_s = fmax(worst_s, fabs(timeline_seconds_at(self.clock, beat) - seconds));
        bpm = from_bpm + (to_bpm - from_bpm) * fmin((seconds - DOWNBEAT_S) / 60, 1);
    }
    timeline drummer = self.tracker->believe(self.state, self.clock.seconds).drummer;
    CHECK_NEAR(drummer.beats_per_s * 60, to_bpm, to_bpm * 0.02);
    CHECK_NEAR(timeline_beat_at(drummer, self.clock.seconds), self.clock.beat, 0.1);
    free(self.state);
    return worst_s;
}

static void follows_a_drummer_who_rushed_the_count_in(const tracker_methods *tracker) {
    const bs_song songs[] = {
        FOUR_FOUR, {.beats_per_bar = 3}, {.beats_per_bar = 7}, {.beats_per_bar = 2, .compound = 1}};
    for (size_t index = 0; index < sizeof songs / sizeof *songs; index++)
        for (double bpm = 70; bpm < 200; bpm += 40)
            CHECK(follow(count_in(tracker, songs[index], bpm * 1.02), bpm, bpm) < TOGETHER_S);
}

static void follows_a_drifting_tempo(const tracker_methods *tracker) {
    CHECK(follow(count_in(tracker, FOUR_FOUR, 120), 120, 130) < TOGETHER_S);
    CHECK(follow(count_in(tracker, FOUR_FOUR, 120), 120, 110) < TOGETHER_S);
}

/* Robertson, 5.3.2: 120 to 150 BPM in 30 s. The clock lags, but keeps the count and catches up. */
static void bkeeper_survives_its_thesis_acceleration(void) {
    band self = count_in(&bkeeper_tracker, FOUR_FOUR, 120);
    double seconds = DOWNBEAT_S, error_s = 0;
    for (int beat = 0; seconds < DOWNBEAT_S + 60; beat++) {
        play(&self, beat % 2 ? BS_SNARE : BS_KICK, seconds);
        error_s = fabs(timeline_seconds_at(self.clock, beat) - seconds);
        CHECK(error_s < 0.1);
        seconds += 60 / (120 + clamp(seconds - DOWNBEAT_S - 10, 0, 30));
    }
    CHECK(error_s < TOGETHER_S);
    free(self.state);
}

/* A nudge reaches a tracker as a clock that is suddenly an eighth note out. */
static void makes_up_a_nudge(const tracker_methods *tracker) {
    for (double beats = -0.5; beats <= 0.5; beats++) {
        band self = count_in(tracker, FOUR_FOUR, 120);
        self.clock.beat += beats;
        CHECK(follow(self, 120, 120) < TOGETHER_S);
    }
}

static void ignores_the_rest_of_the_kit(const tracker_methods *tracker) {
    band self = count_in(tracker, FOUR_FOUR, 120);
    for (int beat = 0; beat < 40; beat++)
        play(&self, (bs_drum)(BS_TOM + beat % 4), DOWNBEAT_S + beat * 0.49);
    CHECK_NEAR(self.clock.beats_per_s, 2, 1e-9);
    free(self.state);
}

/* Strokes at one instant, a little out of order, in buzzes and after long rests. */
static void any_strokes_leave_a_playable_tempo(const tracker_methods *tracker) {
    const double longest_gaps_s[] = {0, 0.002, 0.05, 0.3, 5};
    for (uint64_t trial = 0; trial < 12; trial++) {
        uint64_t seed = trial;
        bs_song song = {.beats_per_bar = 2 + (int)(trial % 6), .compound = trial >= 6};
        band self = count_in(tracker, song, trial % 2 ? BS_MIN_BPM : BS_MAX_BPM);
        double seconds = DOWNBEAT_S - 0.2;
        for (uint64_t count = 0; count < 2000; count++) {
            double gap_s = longest_gaps_s[(trial + count / 200) % 5];
            seconds += random_between(&seed, -fmin(gap_s / 2, 0.005), gap_s);
            play(&self, random_between(&seed, 0, 1) < 0.5 ? BS_KICK : BS_SNARE, seconds);
            timeline drummer = tracker->believe(self.state, seconds).drummer;
            CHECK(isfinite(timeline_beat_at(drummer, seconds)) && drummer.beats_per_s > 0);
        }
        free(self.state);
    }
}

int main(void) {
    const tracker_methods *trackers[] = {&beatsync_tracker, &bkeeper_tracker};
    for (size_t index = 0; index < 2; index++) {
        follows_a_drummer_who_rushed_the_count_in(trackers[index]);
        follows_a_drifting_tempo(trackers[index]);
        makes_up_a_nudge(trackers[index]);
        ignores_the_rest_of_the_kit(trackers[index]);
        any_strokes_leave_a_playable_tempo(trackers[index]);
    }
    bkeeper_survives_its_thesis_acceleration();
}
