/* The machine's own timeline, counted in MIDI clock ticks.
 *
 * Ticks fall where the position crosses a whole number, and only the speed can be set, so the clock
 * can neither jump nor run backwards. To start a song it glides: from its present speed to the
 * song's along an S-curve, bent by at most half a tick so that a tick lands on the downbeat. */
#ifndef BEATSYNC_CLOCK_H
#define BEATSYNC_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double start_s, end_s;
    double start_position, end_position;
    double start_ticks_per_s, end_ticks_per_s;
} glide;

typedef struct {
    double seconds;  /* the clock is committed up to here */
    double position; /* in ticks; 0 is the song's first downbeat once a glide has been set */
    double ticks_per_s;
    int64_t next_tick;
    bool gliding;
    glide glide;
} tick_clock;

void clock_init(tick_clock *clock, double seconds, double ticks_per_s);

/* Kept within what a DAW can follow. Ends a glide. */
void clock_set_speed(tick_clock *clock, double ticks_per_s);

/* If the next tick is due at about `tick_s`, it stays there, and the speed holds from it on. */
void clock_set_speed_from_tick(tick_clock *clock, double tick_s, double ticks_per_s);

/* Renumbers the ticks so that `tick` falls on `downbeat_s`. If that is too near for a glide, or has
 * passed, it is the nearest tick that is still to come. Returns when it falls. */
double clock_glide_to(tick_clock *clock, int64_t tick, double downbeat_s, double ticks_per_s);

/* From now on, the tick that would have been `from_tick` is `to_tick`. Not during a glide. */
void clock_renumber(tick_clock *clock, int64_t from_tick, int64_t to_tick);

/* Moves on by one step, in which at most one tick fits. True if one did. */
bool clock_advance(tick_clock *clock, double seconds, int64_t *tick, double *tick_s);

#endif
