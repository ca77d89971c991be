/* Runs the tracker and the follower that ship, so that the tables are fitted through the very code
 * that will use them. */
#include "follower.h"
#include "rivals/rivals.h"

const int PROBE_FEATURES = FEATURES, PROBE_CONFIDENCE_FEATURES = CONFIDENCE_FEATURES;

static const double NOTICE_S = 0.02; /* the clock is committed this far ahead */
static _Thread_local rivals tracker;

void probe_observations(const stroke *strokes, int count, observation *observations) {
    recent_strokes recent;
    recent_strokes_init(&recent);
    for (int i = 0; i < count; i++)
        observations[i] = observe_stroke(&recent, strokes[i]);
}

/* A row of features for each slot after the first stroke's, up to the last stroke's. */
void probe_features(const observation *observations, const int *slots, int count, int beats_per_bar,
                    float period_s, groove_features *rows) {
    groove pattern;
    groove_init(&pattern, &(bs_song){.beats_per_bar = beats_per_bar}, slots[0]);
    for (int i = 0; i < count; i++) {
        for (int slot = i ? slots[i - 1] + 1 : slots[0] + 1; slot <= slots[i]; slot++)
            groove_read_features(&pattern, slot, period_s, rows++);
        groove_move_to(&pattern, slots[i]);
        groove_add_stroke(&pattern, observations[i].voice);
    }
}

/* A take, from the count-in that led to a downbeat at `downbeat_s`. */
typedef struct {
    const stroke *strokes;
    int count, beats_per_bar;
    double downbeat_s, counted_period_s;
} take;

/* All that the tracker's belief follows from, until the next stroke. */
typedef struct {
    estimate estimate;
    confidence_state confidence;
    double odd_beats;
} snapshot;

const int PROBE_SNAPSHOT_BYTES = sizeof(snapshot);
const int PROBE_HYPOTHESIS_NUMBERS = sizeof(hypothesis_model) / sizeof(float);
const int PROBE_FOLLOWER_NUMBERS = sizeof(follower_model) / sizeof(float);

static timeline counted_line(const take *played) {
    return (timeline){played->downbeat_s, 0, 1 / played->counted_period_s};
}

/* Writes a snapshot for the count and one for each stroke. A null model is the one that ships. */
void probe_track(const hypothesis_model *model, const take *played, snapshot *snapshots) {
    bs_song song = {.beats_per_bar = played->beats_per_bar};
    rivals_begin(&tracker, model ? model : &HYPOTHESIS_MODEL, &song, counted_line(played));
    for (int heard = 0; heard <= played->count; heard++) {
        if (heard > 0)
            rivals_tracker.hear(&tracker, played->strokes[heard - 1], counted_line(played));
        snapshots[heard] = (snapshot){tracker.estimate, tracker.confidence, tracker.odd_beats};
    }
}

static belief belief_at(const take *played, const snapshot *snapshots, double seconds, int *heard) {
    while (*heard < played->count && played->strokes[*heard].seconds + NOTICE_S < seconds)
        ++*heard;
    tracker.estimate = snapshots[*heard].estimate;
    tracker.confidence = snapshots[*heard].confidence;
    tracker.odd_beats = snapshots[*heard].odd_beats;
    return rivals_tracker.believe(&tracker, seconds);
}

/* Writes when the clock plays each beat. A null model is the one that ships. */
void probe_follow(const follower_model *model, const take *played, const snapshot *snapshots,
                  double *beats_s, int beats) {
    static const double STEP_S = 0.01, RESPONSIVENESS = 0.5;
    timeline clock = counted_line(played);
    follower steering;
    follower_init(&steering, model ? model : &FOLLOWER_MODEL, RESPONSIVENESS, clock.beats_per_s);
    for (int heard = 0, beat = 0; beat < beats;) {
        belief aim = belief_at(played, snapshots, clock.seconds, &heard);
        clock.beats_per_s = follower_speed(&steering, clock, aim, STEP_S);
        clock.seconds += STEP_S;
        clock.beat += STEP_S * clock.beats_per_s;
        if (clock.beat >= beat) {
            beats_s[beat] = timeline_seconds_at(clock, beat);
            beat++;
        }
    }
}

/* At each of `beats_s`: the beat that the tracker believes in, and its confidence's features. */
void probe_beliefs(const take *played, const snapshot *snapshots, const double *beats_s, int beats,
                   double *believed, float (*rows)[CONFIDENCE_FEATURES]) {
    for (int heard = 0, beat = 0; beat < beats; beat++) {
        believed[beat] = belief_at(played, snapshots, beats_s[beat], &heard).drummer.beat;
        confidence_read_features(&tracker.confidence, rows[beat]);
    }
}
