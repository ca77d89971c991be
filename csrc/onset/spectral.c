#include "onset/spectral.h"

void spectral_init(spectral_detector *self, int rate_hz, int channels, int step_frames) {
    self->rate_hz = rate_hz;
    self->next_frame = -1;
    spectrum_init(&self->spectrum, channels, step_frames);
}

spectral_findings spectral_process(spectral_detector *self, const float *samples,
                                   int64_t first_frame) {
    if (first_frame != self->next_frame) {
        spectrum_restart(&self->spectrum);
        self->peaks = (flux_peaks){0};
        self->hops_in_block = 0;
    }
    self->next_frame = first_frame + self->spectrum.step_frames;

    spectral_findings found = {0};
    spectral_change change;
    if (!spectrum_push(&self->spectrum, samples, &change))
        return found;
    double step_s = (double)self->spectrum.step_frames / self->rate_hz;
    double onset_s = (double)self->next_frame / self->rate_hz - FLUX_DELAY_STEPS * step_s;
    found.has_onset =
        flux_peaks_push(&self->peaks, change.flux, onset_s, STEPS_PER_HOP * step_s, &found.onset);
    self->block.complex_difference[self->hops_in_block] = level_of(change.complex_difference);
    self->block.flux[self->hops_in_block] = level_of(change.flux);
    self->hops_in_block = (self->hops_in_block + 1) % BS_DETECTION_HOPS;
    if (self->hops_in_block == 0)
        found.block = &self->block;
    return found;
}
