#include "clock.h"

#include <math.h>

#include "numeric.h"

static const double SLOWEST_TICKS_PER_S = 12; /* 30 quarter notes a minute */
static const double FASTEST_TICKS_PER_S = 200;
static const double SHORTEST_GLIDE_S = 0.07;   /* any shorter, and the bend could stop the clock */
static const double SHORTEST_NOTICE_S = 0.002; /* Start goes out before its tick */

static double followable(double ticks_per_s) {
    return clamp(ticks_per_s, SLOWEST_TICKS_PER_S, FASTEST_TICKS_PER_S);
}

/* The ticks that an S-curve between the two speeds covers in the first `share` of the glide. */
static double unbent_ticks(const glide *path, double share) {
    double change = path->end_ticks_per_s - path->start_ticks_per_s;
    return (path->end_s - path->start_s) *
           (path->start_ticks_per_s * share + change * share * share * share * (1 - share / 2));
}

static double glide_position(const glide *path, double seconds) {
    if (seconds >= path->end_s)
        return path->end_position + (seconds - path->end_s) * path->end_ticks_per_s;
    double share = (seconds - path->start_s) / (path->end_s - path->start_s);
    double bend = path->end_position - path->start_position - unbent_ticks(path, 1);
    return path->start_position + unbent_ticks(path, share) +
           bend * square(share) * (3 - 2 * share);
}

void clock_init(tick_clock *clock, double seconds, double ticks_per_s) {
    *clock = (tick_clock){.seconds = seconds, .ticks_per_s = ticks_per_s, .next_tick = 1};
}

void clock_set_speed(tick_clock *clock, double ticks_per_s) {
    clock->ticks_per_s = followable(ticks_per_s);
    clock->gliding = false;
}

void clock_set_speed_from_tick(tick_clock *clock, double tick_s, double ticks_per_s) {
    double wait_s = ((double)clock->next_tick - clock->position) / clock->ticks_per_s;
    if (wait_s < SHORTEST_NOTICE_S || fabs(clock->seconds + wait_s - tick_s) > SHORTEST_NOTICE_S)
        return;
    clock_set_speed(clock, ticks_per_s);
    clock->position = (double)clock->next_tick - wait_s * clock->ticks_per_s;
}

void clock_renumber(tick_clock *clock, int64_t from_tick, int64_t to_tick) {
    clock->position += (double)(to_tick - from_tick);
    clock->next_tick += to_tick - from_tick;
}

static double start_without_glide(tick_clock *clock, int64_t tick, double downbeat_s) {
    double wanted = clock->position + (downbeat_s - clock->seconds) * clock->ticks_per_s;
    double soonest = clock->position + SHORTEST_NOTICE_S * clock->ticks_per_s;
    clock_renumber(clock, (int64_t)fmax(round(wanted), ceil(soonest)), tick);
    return clock->seconds + ((double)tick - clock->position) / clock->ticks_per_s;
}

double clock_glide_to(tick_clock *clock, int64_t tick, double downbeat_s, double ticks_per_s) {
    if (downbeat_s < clock->seconds + SHORTEST_GLIDE_S) {
        clock_set_speed(clock, ticks_per_s);
        return start_without_glide(clock, tick, downbeat_s);
    }
    glide *path = &clock->glide;
    *path = (glide){.start_s = clock->seconds,
                    .end_s = downbeat_s,
                    .end_position = (double)tick,
                    .start_ticks_per_s = clock->ticks_per_s,
                    .end_ticks_per_s = followable(ticks_per_s)};
    clock_renumber(clock, llround(clock->position + unbent_ticks(path, 1)), tick);
    path->start_position = clock->position;
    clock->gliding = true;
    return path->end_s;
}

bool clock_advance(tick_clock *clock, double seconds, int64_t *tick, double *tick_s) {
    double step_s = seconds - clock->seconds;
    if (clock->gliding) {
        clock->ticks_per_s = (glide_position(&clock->glide, seconds) - clock->position) / step_s;
        clock->gliding = seconds < clock->glide.end_s;
    }
    clock->position += step_s * clock->ticks_per_s;
    clock->seconds = seconds;
    if (clock->position < (double)clock->next_tick)
        return false;
    *tick = clock->next_tick++;
    *tick_s = seconds - (clock->position - (double)*tick) / clock->ticks_per_s;
    return true;
}
