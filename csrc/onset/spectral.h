/* The listening that needs a spectrum: blocks of the detection functions, and hidden onsets.
 *
 * It does nothing in the steps that it is not given, and starts afresh after them. */
#ifndef BEATSYNC_SPECTRAL_H
#define BEATSYNC_SPECTRAL_H

#include "detection_block.h"
#include "onset/flux_peaks.h"
#include "onset/spectrum.h"

typedef struct {
    int rate_hz;
    int64_t next_frame;
    spectrum spectrum;
    flux_peaks peaks;
    bs_detection block;
    int hops_in_block;
} spectral_detector;

typedef struct {
    bool has_onset;
    stroke onset;
    const bs_detection *block; /* NULL unless this step completed one */
} spectral_findings;

void spectral_init(spectral_detector *self, int rate_hz, int channels, int step_frames);

/* Takes one step of interleaved samples that begins at `first_frame`. */
spectral_findings spectral_process(spectral_detector *self, const float *samples,
                                   int64_t first_frame);

/* The times of the block that was completed by the step which ended at `now_s`. */
static inline detection_block spectral_block_at(const bs_detection *levels, double now_s,
                                                double step_s) {
    return (detection_block){levels, now_s - COMPLEX_DIFFERENCE_DELAY_STEPS * step_s,
                             now_s - FLUX_DELAY_STEPS * step_s, STEPS_PER_HOP * step_s};
}

#endif
