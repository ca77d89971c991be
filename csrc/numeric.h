/* Small arithmetic that C leaves out. */
#ifndef BEATSYNC_NUMERIC_H
#define BEATSYNC_NUMERIC_H

#define PI 3.14159265358979323846

static inline double square(double value) {
    return value * value;
}

/* Unlike fmaxf, this is one instruction everywhere. */
static inline float larger(float a, float b) {
    return a > b ? a : b;
}

/* NaN comes out as `low`. */
static inline double clamp(double value, double low, double high) {
    return value > high ? high : value > low ? value : low;
}

/* Where the parabola through three even points peaks, from the middle one, which is the highest. */
static inline double parabola_peak(double before, double middle, double after) {
    return (after - before) / (2 * (2 * middle - before - after));
}

#endif
