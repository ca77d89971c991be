/* Turns strokes into notes: which voice, how soft and how hurried, judged against the drummer's own
 * recent playing so that no level needs setting. */
#ifndef BEATSYNC_EAR_H
#define BEATSYNC_EAR_H

#include "stroke.h"
#include "touch.h"

enum { DRUMS = BS_HAT_PEDAL + 1 };

typedef struct {
    float loud[DRUMS];
    double last_s[DRUMS];
} ear;

void ear_init(ear *self);
note ear_hear(ear *self, stroke played);

#endif
