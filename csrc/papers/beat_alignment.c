#include "beat_alignment.h"

static const double CONTEXT_WIDTH = 1.0 / 8; /* of the period */
enum { PLACES_TRIED = 128 };

static double train_response(const detection_window *window, double period_s, double beat_s) {
    double weight = exp2((beat_s - detection_window_last_s(window)) / period_s), sum = 0;
    for (; beat_s > window->first_s; beat_s -= period_s, weight /= 2)
        sum += weight * detection_window_at(window, beat_s);
    return sum;
}

/* Tries a period's worth of places around `centre_s`, which it returns if the window is silent. */
static double best_place(const detection_window *window, double period_s, double centre_s,
                         double width) {
    double best = 0, best_s = centre_s;
    for (int place = 0; place < PLACES_TRIED; place++) {
        double offset = (double)place / PLACES_TRIED - 0.5, beat_s = centre_s + offset * period_s;
        double score = train_response(window, period_s, beat_s) * exp(-square(offset / width) / 2);
        if (score > best) {
            best = score;
            best_s = beat_s;
        }
    }
    return best_s;
}

double align_beats(const detection_window *window, double period_s) {
    return best_place(window, period_s, detection_window_last_s(window) - period_s / 2, INFINITY);
}

double align_beats_in_context(const detection_window *window, double period_s, double predicted_s) {
    return best_place(window, period_s, predicted_s, CONTEXT_WIDTH);
}
