/* The sample at which a stroke began.
 *
 * The bands give the moment at which the rise first cleared its background, a little late. The
 * unfiltered samples just before that are then searched for the place where they turn rough. */
#ifndef BEATSYNC_TIMING_H
#define BEATSYNC_TIMING_H

#include "onset/rise.h"

/* From the stroke's first sample to the end of the newest step. */
double timing_age_s(const bands *input, const rise *found);

#endif
