#include "tempo_step.h"

#include <math.h>

#include "numeric.h"

static const float TEMPO_RATIOS[] = {0.765f, 0.825f, 0.89f, 1.1f, 1.17f, 1.235f};
static const float RATIO_SPREAD = 0.025f;

/* Short of 4/3: strokes a dotted eighth apart are a riff far more often than a new tempo. */
static const float HIGHEST_RATIO = 1.29f;

static const double HOPELESS_LOG_ODDS = -16;
static const double DOWNBEAT_WITHIN_BEATS = 0.15; /* that stroke is still at the old tempo */
static const double LONGEST_GAP_BEATS = 2;
enum { RATIOS = sizeof TEMPO_RATIOS / sizeof *TEMPO_RATIOS, CHALLENGERS_KEPT = 8 };

static void add_challengers(step_detector *self, const hypothesis *leader) {
    beam *challengers = &self->challengers;
    const hypothesis_model *model = challengers->model;
    double before = exp(self->log_odds), all = before + RATIOS * model->step.chance;
    for (int i = 0; i < challengers->count; i++)
        challengers->alive[i]->weight *= (float)(before / all);
    for (int i = 0; i < RATIOS; i++) {
        hypothesis *copy = beam_add_copy(challengers, leader, (float)(model->step.chance / all));
        tempo_filter_step(&copy->tempo, &model->tempo, self->bar_line, TEMPO_RATIOS[i],
                          RATIO_SPREAD);
    }
    self->log_odds = log(all);
}

static double next_bar_line(const estimate *now, double beat) {
    int beats_per_bar = now->leader->groove.bar_slots / PLACES;
    return beats_per_bar * (floor(beat / beats_per_bar) + 1);
}

void step_detector_init(step_detector *self, const estimate *now, const hypothesis_model *model) {
    beam_init(&self->challengers, model, CHALLENGERS_KEPT);
    self->log_odds = -INFINITY;
    self->led_beats = self->led_voices = 0;
    self->bar_line = next_bar_line(now, now->line.beat + 1);
}

void step_detector_challenge(step_detector *self, const estimate *before, double seconds) {
    double beat = timeline_beat_at(before->line, seconds);
    if (beat < self->bar_line + DOWNBEAT_WITHIN_BEATS)
        return;
    if (self->log_odds < 0)
        self->old_period_s = before->leader->tempo.period_s;
    add_challengers(self, before->leader);
    self->bar_line = next_bar_line(before, beat - DOWNBEAT_WITHIN_BEATS);
}

bool step_detector_hear(step_detector *self, observation played, double main_log_likelihood,
                        double gap_beats) {
    beam *challengers = &self->challengers;
    if (challengers->count == 0) {
        challengers->last_heard_s[played.voice] = played.seconds;
        return false;
    }
    const step_model *model = &challengers->model->step;
    double beats = clamp(gap_beats, 0, LONGEST_GAP_BEATS);
    double gain = beam_hear(challengers, played) - main_log_likelihood;
    if (is_in_roll(played))
        gain = fmin(gain, 0);
    double novelty = challengers->alive[0]->groove.novelty;
    self->log_odds += fmin(gain, model->most_gain) -
                      beats * (model->cost_per_beat + model->novel_cost_per_beat * square(novelty));
    self->log_odds = fmin(self->log_odds, -HOPELESS_LOG_ODDS);
    bool is_riff = self->old_period_s > HIGHEST_RATIO * challengers->alive[0]->tempo.period_s;
    if (is_riff)
        self->log_odds = fmin(self->log_odds, 0);
    self->led_beats = self->log_odds > 0 ? self->led_beats + beats : 0;
    self->led_voices = self->log_odds > 0 ? self->led_voices | 1u << played.voice : 0;
    if (self->log_odds < HOPELESS_LOG_ODDS) {
        challengers->count = 0;
        self->log_odds = -INFINITY;
    }
    return self->log_odds > model->believed_at && self->led_beats > model->least_beats &&
           self->led_voices != 1u << played.voice;
}
