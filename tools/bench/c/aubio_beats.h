/* aubio's tempo tracker over a whole recording. Returns how many beats it stored in `beats_s`. */
#include <stddef.h>

size_t aubio_beats(const float *mono, size_t frames, unsigned rate_hz, unsigned hop_frames,
                   double *beats_s, size_t room);
