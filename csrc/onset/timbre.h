/* What a stroke sounds like, whatever its loudness: how the power of its attack is shared among
 * some frequency bands. Naming a stroke after the nearer of two taught spectra follows Pesonen,
 * "Sonically Augmented Table and Rhythmic Interaction" (2011), 3.5. */
#ifndef BEATSYNC_TIMBRE_H
#define BEATSYNC_TIMBRE_H

#include "onset/bands.h"

/* Of the stroke that began `age_s` ago, which is at least BS_TIMBRE_ATTACK_MS. */
bs_timbre timbre_heard(const bands *input, double age_s);

bs_drum timbre_nearest(const bs_sounds *taught, const bs_timbre *heard);

#endif
