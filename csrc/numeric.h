/* Small arithmetic that C leaves out. */
#ifndef BEATSYNC_NUMERIC_H
#define BEATSYNC_NUMERIC_H

#define PI 3.14159265358979323846

static inline double square(double value) {
    return value * value;
}

/* NaN comes out as `low`. */
static inline double clamp(double value, double low, double high) {
    return value > high ? high : value > low ? value : low;
}

#endif
