/* Decides when a run of taps (taps.h) is a whole count, and where it puts the first downbeat.
 *
 * A plain bar of taps is sure, and is cued at once. The song's tempo, if it is known, says whether
 * the taps are beats, eighths or half time. Some counts can be read in two ways until the next
 * stroke, so the box hesitates: it starts as the band comes in, or a moment after the downbeat if
 * the taps have not gone on. A count that stops a tap or two short starts the song only if the band
 * comes in where it should. A count on the kick at a foreign tempo may be a check of that drum, and
 * is left to the late start (late_start.h). */
#ifndef BEATSYNC_COUNT_IN_H
#define BEATSYNC_COUNT_IN_H

#include "taps.h"
#include "timeline.h"

static const double ENTRY_WITHIN_BEATS = 0.15;

/* A downbeat at which the band may come in. */
typedef struct {
    timeline line;
    int source;          /* of the count; -1 if none is awaited */
    bool is_hesitant;    /* the count was whole */
    bool may_come_early; /* by a beat, if the taps were on 2 and 4 */
    bool starts_anyway;  /* no tap has come since */
    double until_s;      /* then it does */
} awaited_entry;

typedef struct {
    bs_song song;
    tap_history history;
    bool band_has_played; /* then only a run that stands alone is a count */

    int source;
    float strength;
    int taps_counted;
    int taps_needed;
    double lapses_s; /* the count is void if no tap comes before this */
    timeline line;   /* through the coming downbeat; set once two taps are counted */
    awaited_entry awaited;
} count_in;

void count_in_init(count_in *count, const bs_song *song);

/* Each is true if the song is to start on `line`, whose downbeat may have just passed. */
bool count_in_hear(count_in *count, tap heard);
bool count_in_step(count_in *count, double now_s);

/* Whether a kick at `seconds` would be the downbeat after a count on the kick itself. */
bool count_in_awaits_kick(const count_in *count, double seconds);

int count_in_progress(const count_in *count, double seconds);

#endif
