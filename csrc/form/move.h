/* A move to another bar of the song, asked for by the drummer or heard in the playing. It is made
 * at a bar line, and announced a beat before. From then on it cannot be called off. */
#ifndef BEATSYNC_MOVE_H
#define BEATSYNC_MOVE_H

#include "transport.h"

/* BS_REPEAT_SECTION or BS_NEXT_SECTION. */
void move_steer(transport *self, bs_command command);

void move_pass_tick(transport *self, int64_t tick, double tick_s);

/* Call after the last tick before its bar line. */
void move_make(transport *self);

#endif
