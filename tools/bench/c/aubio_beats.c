#include "aubio_beats.h"

#include <aubio/aubio.h>

enum { WINDOW_FRAMES = 1024 }; /* aubio's default */

size_t aubio_beats(const float *mono, size_t frames, unsigned rate_hz, unsigned hop_frames,
                   double *beats_s, size_t room) {
    aubio_tempo_t *tempo = new_aubio_tempo("default", WINDOW_FRAMES, hop_frames, rate_hz);
    fvec_t *is_beat = new_fvec(2);
    size_t found = 0;
    for (size_t done = 0; done + hop_frames <= frames; done += hop_frames) {
        fvec_t hop = {.length = hop_frames, .data = (smpl_t *)mono + done};
        aubio_tempo_do(tempo, &hop, is_beat);
        if (is_beat->data[0] != 0 && found < room)
            beats_s[found++] = (double)aubio_tempo_get_last(tempo) / rate_hz;
    }
    del_fvec(is_beat);
    del_aubio_tempo(tempo);
    return found;
}
