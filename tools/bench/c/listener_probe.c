/* For tune_listener.py: plays a take to a core that listens but never starts, and writes out every
 * trial. Link it with --wrap=listener_look. */
#include <string.h>

#include "listen/listener.h"

enum { RATE_HZ = 48000, PERIOD_FRAMES = 128 };
static const double REST_BETWEEN_LOOKS_S = 1; /* looks any closer would say the same */

typedef struct {
    float look, last_stroke_s, last_beat, beats_per_s, hearing;
    float clues[CLUES];
} row;

const int CLUE_COUNT = CLUES;

static row *rows;
static int row_count, row_capacity;

bool __real_listener_look(listener *, const detection_function *, double);
bool __wrap_listener_look(listener *, const detection_function *, double);
int probe(int beats_per_bar, const float *samples, int frames, int channels, const double *strokes,
          int stroke_count, row *out, int capacity);

bool __wrap_listener_look(listener *self, const detection_function *heard, double clock_s) {
    double last_s = self->stage == TRYING ? self->observations[self->strokes_tried - 1].seconds : 0;
    if (!__real_listener_look(self, heard, clock_s))
        return false;
    for (int i = 0; i < self->trial_count && row_count < row_capacity; i++) {
        const trial *tried = &self->trials[i];
        row *next = &rows[row_count++];
        *next = (row){(float)clock_s,
                      (float)last_s,
                      (float)timeline_beat_at(tried->line, last_s),
                      (float)tried->line.beats_per_s,
                      (float)self->hearing,
                      {0}};
        memcpy(next->clues, tried->clues, sizeof next->clues);
    }
    self->look_began_s += REST_BETWEEN_LOOKS_S;
    return false;
}

/* Takes audio, or with NULL for it, strokes as triples of seconds, drum and strength. Returns how
 * many rows it wrote. */
int probe(int beats_per_bar, const float *samples, int frames, int channels, const double *strokes,
          int stroke_count, row *out, int capacity) {
    rows = out, row_count = 0, row_capacity = capacity;
    bs_config config = {.rate_hz = RATE_HZ, .channels = channels};
    bs_song song = {.beats_per_bar = beats_per_bar, .start = BS_START_LISTEN};
    bs_core *core = bs_create(&config, &song);
    bs_queue_command(core, 0, BS_ARM);
    for (int done = 0; done + PERIOD_FRAMES <= frames; done += PERIOD_FRAMES) {
        for (; stroke_count > 0 && strokes[0] * RATE_HZ < done; stroke_count--, strokes += 3)
            bs_queue_stroke(core, strokes[0], (bs_drum)strokes[1], (float)strokes[2]);
        bs_process(core, samples ? samples + done * channels : NULL, PERIOD_FRAMES);
    }
    bs_destroy(core);
    return row_count;
}
