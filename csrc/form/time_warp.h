/* A piecewise linear map from real time to the tracker's time.
 *
 * Where the song is meant to go a fifth faster, the tracker's time runs a fifth faster too. So a
 * band that plays a written change seems to the tracker to keep its tempo, and the change needs no
 * special case there. The map is laid down at the clock's horizon, and the last few pieces are kept
 * for the strokes, which arrive later. */
#ifndef BEATSYNC_TIME_WARP_H
#define BEATSYNC_TIME_WARP_H

enum { WARP_PIECES = 16 };

typedef struct {
    double from_s, warped_s, pace;
} warp_piece;

typedef struct {
    warp_piece pieces[WARP_PIECES];
    unsigned count; /* ever added; with none, time is not warped */
} time_warp;

static inline double time_warp_pace(const time_warp *self) {
    return self->count ? self->pieces[(self->count - 1) % WARP_PIECES].pace : 1;
}

static inline double time_warp_at(const time_warp *self, double seconds) {
    if (self->count == 0)
        return seconds;
    unsigned oldest = self->count > WARP_PIECES ? self->count - WARP_PIECES : 0;
    unsigned index = self->count - 1;
    while (index > oldest && self->pieces[index % WARP_PIECES].from_s > seconds)
        index--;
    warp_piece piece = self->pieces[index % WARP_PIECES];
    return piece.warped_s + (seconds - piece.from_s) * piece.pace;
}

/* From `seconds` on, the pace is `ratio` times what it was. */
static inline void time_warp_bend(time_warp *self, double seconds, double ratio) {
    if (self->count == 0)
        self->pieces[self->count++] = (warp_piece){seconds, seconds, 1};
    warp_piece next = {seconds, time_warp_at(self, seconds), time_warp_pace(self) * ratio};
    self->pieces[self->count++ % WARP_PIECES] = next;
}

#endif
