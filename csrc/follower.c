#include "follower.h"

#include <math.h>

#include "numeric.h"

static const double TIGHTEST_QUICKNESS = 2.5;
static const double EASING_BEATS = 0.06;

/* A nudge is closed gently. Only a clock that is far out, as after a step in tempo, may hurry. */
static const double USUAL_CORRECTION = 0.15, WIDEST_CORRECTION = 0.33, CORRECTION_PER_BEAT = 0.3;
static const double HURRIED_CORRECTION_PER_BEAT = 1, WIDEST_HURRIED_CORRECTION = 0.5,
                    HURRY_BEATS = 8;

void follower_init(follower *self, const follower_model *model, double responsiveness,
                   double beats_per_s) {
    *self = (follower){model, pow(TIGHTEST_QUICKNESS, 2 * responsiveness - 1), beats_per_s,
                       model->first_remembered, 0};
}

void follower_commit(follower *self, double beats_per_s) {
    self->beats_per_s = beats_per_s;
    self->remembered_unrest = self->model->most_remembered;
}

void follower_hurry(follower *self) {
    self->hurry_beats = HURRY_BEATS;
}

/* 0 when calm, to 1. */
static double restlessness(follower *self, belief aim, double behind_beats, double step_beats) {
    const follower_model *model = self->model;
    double unrest = square(behind_beats / model->distance_beats) +
                    square((aim.drummer.beats_per_s / self->beats_per_s - 1) / model->tempo_share);
    self->remembered_unrest +=
        (clamp(unrest, 0, model->most_remembered) - self->remembered_unrest) * step_beats /
        model->memory_beats;
    double odds =
        square(square(self->quickness) * (unrest + model->memory_weight * self->remembered_unrest));
    return odds / (1 + odds);
}

static double widest_correction(const follower *self, double apart_beats) {
    if (self->hurry_beats > 0)
        return clamp(HURRIED_CORRECTION_PER_BEAT * apart_beats, USUAL_CORRECTION,
                     WIDEST_HURRIED_CORRECTION);
    return clamp(CORRECTION_PER_BEAT * apart_beats, USUAL_CORRECTION, WIDEST_CORRECTION);
}

double follower_speed(follower *self, timeline clock, belief aim, double step_s) {
    const follower_model *model = self->model;
    double step_beats = step_s * self->beats_per_s;
    double behind_beats = timeline_beat_at(aim.drummer, clock.seconds) - clock.beat;
    double restless = restlessness(self, aim, behind_beats, step_beats);
    double closing = self->quickness * (model->calm_closing + restless * model->restless_closing) /
                     (1 + model->unsure_closing * aim.disagreement);
    double drawing = self->quickness * (model->calm_drawing + restless * model->restless_drawing) /
                     (1 + model->unsure_drawing * aim.disagreement);
    self->beats_per_s += (aim.drummer.beats_per_s - self->beats_per_s) * drawing * step_beats;

    self->hurry_beats -= step_beats;
    double limit = widest_correction(self, fabs(behind_beats));
    double wanted = self->beats_per_s * (1 + clamp(closing * behind_beats, -limit, limit));
    return clock.beats_per_s +
           (wanted - clock.beats_per_s) * step_beats / (EASING_BEATS + step_beats);
}
