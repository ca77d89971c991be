/* The best that this machine can do: sleeps from tick to tick for SECONDS at real-time PRIORITY, if
 * allowed, and then prints how late it woke each time. */
#define _POSIX_C_SOURCE 200809L
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TICKS_PER_S = 48, SECOND_NS = 1000000000 };

static long long now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (long long)now.tv_sec * SECOND_NS + now.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    int ticks = (int)(atof(arguments[1]) * TICKS_PER_S);
    long long *late_ns = calloc((size_t)ticks, sizeof *late_ns);
    if (!late_ns)
        return 1;
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = atoi(arguments[2])});

    long long due_ns = now_ns();
    for (int tick = 0; tick < ticks; tick++) {
        due_ns += SECOND_NS / TICKS_PER_S;
        struct timespec due = {.tv_sec = due_ns / SECOND_NS, .tv_nsec = due_ns % SECOND_NS};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
        late_ns[tick] = now_ns() - due_ns;
    }
    for (int tick = 0; tick < ticks; tick++)
        printf("%.9f\n", (double)late_ns[tick] / SECOND_NS);
    free(late_ns);
    return 0;
}
