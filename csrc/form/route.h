/* The clock's route through a song's form: odd bars, holds, moves to another section, and the end.
 *
 * The tracker knows none of it. It counts on in bars of one meter, and the transport's offset turns
 * that count into the song's. After an odd bar the tracker skips to its own next bar line, and the
 * offset makes up for it. A move changes only the offset, and the numbers of the ticks. */
#ifndef BEATSYNC_ROUTE_H
#define BEATSYNC_ROUTE_H

#include "rivals/observation.h"

struct transport;

typedef enum { HOLD_NONE, HOLD_WAITING, HOLD_RESUMING } hold_phase;

typedef struct {
    int64_t aligned_line;       /* a bar line of the song's that is one of the tracker's too */
    int64_t move_from, move_to; /* NO_TICK with no move to come */
    bool move_is_announced;
    hold_phase hold;
    int64_t resume_tick;
    double paused_s;
    recent_strokes recent;
    double last_loud_s, gap_before_loud_s; /* of the latest stroke that could end a hold */
    double last_stroke_s, gap_before_s;    /* strokes on two drums at once count as one */
} route;

/* Call at the cue, once the first tick is set. */
void route_begin(struct transport *self);

/* Call before the tracker hears a stroke. False if it must not, because the band is in a hold. */
bool route_admits(struct transport *self, stroke played);

/* Makes the bar line at or before `tick` one of the tracker's too. */
void route_align_tracker(struct transport *self, int64_t tick);

void route_end_song(struct transport *self, double seconds);

/* Call after each tick of the song is reported. */
void route_pass_tick(struct transport *self, int64_t tick, double tick_s);

#endif
