/* Tells a count from a groove, by what the other drums play beside a run of taps.
 *
 * A backbeat and a kick on every beat are both even runs, and so is many a fill. A count is played
 * alone. A hi-hat foot may keep time under it, a foot may stamp with it, and one stray is forgiven.
 */
#ifndef BEATSYNC_COMPANY_H
#define BEATSYNC_COMPANY_H

#include "taps.h"

static const float BLEED_SHARE = 0.22f; /* of a count's strength: a soft kick is still a kick */

typedef enum { RUN_ALONE, RUN_ACCOMPANIED, RUN_IN_GROOVE } run_company;

/* A run that is `at_song_tempo` may also have any strokes beside it that keep no time with it, as
 * from a bass amp. */
run_company company_of_run(const tap_run *run, const tap_history *history, bool at_song_tempo);

#endif
