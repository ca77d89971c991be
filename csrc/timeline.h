/* A beat position that advances at a constant tempo. */
#ifndef BEATSYNC_TIMELINE_H
#define BEATSYNC_TIMELINE_H

typedef struct {
    double seconds; /* at this time */
    double beat;    /* the position is this */
    double beats_per_s;
} timeline;

static inline double timeline_beat_at(timeline line, double seconds) {
    return line.beat + (seconds - line.seconds) * line.beats_per_s;
}

static inline double timeline_seconds_at(timeline line, double beat) {
    return line.seconds + (beat - line.beat) / line.beats_per_s;
}

#endif
