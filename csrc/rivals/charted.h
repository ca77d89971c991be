/* What a song's chart does to the hypotheses. */
#ifndef BEATSYNC_CHARTED_H
#define BEATSYNC_CHARTED_H

#include "rivals.h"

/* The tracker's methods of these names: see tracker.h. */
void charted_doubt_tempo(void *state, double beat, double spread);
void charted_skip(void *state, double beats);
void charted_resume(void *state, double seconds, double beat);
void charted_place(void *state, double offset_beats);
void charted_forget_place(void *state);

/* Before a stroke at `seconds`: applies the doubt that has gathered since the last. */
void charted_widen_tempos(rivals *self, double seconds);

/* After a stroke, and before the slip detector sees it. */
void charted_meet_section(rivals *self);

#endif
