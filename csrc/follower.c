#include "follower.h"

#include "numeric.h"

static const double TIGHTEST_CLOSING_BEATS = 0.25, STEADIEST_CLOSING_BEATS = 2.4;
static const double UNSURE_SLOWING = 0.5; /* extra closing time at no confidence, as a share */
static const double WIDEST_CORRECTION = 0.15;
static const double EASING_SHARE = 0.15; /* of the closing time; under 0.25 it cannot overshoot */

double follower_speed(timeline clock, belief aim, double responsiveness, double step_s) {
    double steadiness = 1 - responsiveness;
    double closing_beats =
        TIGHTEST_CLOSING_BEATS +
        (STEADIEST_CLOSING_BEATS - TIGHTEST_CLOSING_BEATS) * square(steadiness) * steadiness;
    double easing_s = EASING_SHARE * closing_beats / aim.drummer.beats_per_s;
    closing_beats *= 1 + UNSURE_SLOWING * (1 - aim.confidence);

    double behind_beats = timeline_beat_at(aim.drummer, clock.seconds) - clock.beat;
    double correction = clamp(behind_beats / closing_beats, -WIDEST_CORRECTION, WIDEST_CORRECTION);
    double wanted = aim.drummer.beats_per_s * (1 + correction);
    return clock.beats_per_s + (wanted - clock.beats_per_s) * step_s / (easing_s + step_s);
}
