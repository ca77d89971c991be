#include "charted.h"

#include <math.h>

#include "form/chart.h"
#include "numeric.h"

/* A new section may well have a pattern that looks like the old one, turned round. */
void charted_meet_section(rivals *self) {
    int slot = self->estimate.leader->groove.slot + self->recall.rehearsed.offset_slots;
    int64_t start = chart_section_start(&self->song.chart, tick_of_slot(&self->song, slot));
    if (start != self->section_start && !self->slips.rested)
        slip_detector_init(&self->slips, &self->estimate);
    self->section_start = start;
}

void charted_widen_tempos(rivals *self, double seconds) {
    double beat = fmin(self->doubt_beat, timeline_beat_at(self->estimate.line, seconds));
    for (int i = 0; i < self->beam.count; i++)
        tempo_filter_step(&self->beam.alive[i]->tempo, &self->beam.model->tempo, beat, 1,
                          (float)sqrt(self->doubt_variance));
    self->doubt_variance = 0;
}

void charted_doubt_tempo(void *state, double beat, double spread) {
    rivals *self = state;
    if (self->doubt_variance == 0)
        self->doubt_beat = beat - self->odd_beats;
    self->doubt_variance += square(spread);
}

void charted_skip(void *state, double beats) {
    rivals *self = state;
    for (int i = 0; i < self->beam.count; i++)
        hypothesis_skip(self->beam.alive[i], (int)lround(beats * PLACES));
    self->doubt_beat += beats;
    self->slips.judged.beat += beats;
    self->estimate = estimate_of(&self->beam, self->estimate.line.seconds);
    step_detector_init(&self->steps, &self->estimate, self->beam.model);
}

/* The band's first stroke is nearly always the beat itself. But its bar may begin with a rest,
 * or a pickup may lead into it. */
void charted_resume(void *state, double seconds, double beat) {
    static const struct {
        double late_beats;
        float chance;
    } WAYS[] = {{0, 0.86f}, {0.25, 0.01f}, {0.5, 0.03f},  {0.75, 0.01f},
                {1, 0.05f}, {1.5, 0.01f},  {-0.5, 0.02f}, {-1, 0.01f}};
    rivals *self = state;
    hypothesis leader = *self->estimate.leader;
    beat -= self->odd_beats;
    beam_trim(&self->beam, 0);
    for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS; i++) {
        int before = (int)lround((beat + fmin(WAYS[i].late_beats, 0)) * PLACES) - 1;
        if (WAYS[i].late_beats < 0 && leader.groove.slot > before)
            continue;
        hypothesis *way = beam_add_copy(&self->beam, &leader, WAYS[i].chance);
        if (way->groove.slot < before)
            groove_move_to(&way->groove, before);
        hypothesis_skip(way, 0);
        tempo_filter_resume(&way->tempo, &self->beam.model->tempo, beat + WAYS[i].late_beats,
                            seconds);
    }
    self->estimate = estimate_of(&self->beam, seconds);
    step_detector_init(&self->steps, &self->estimate, self->beam.model);
}

void charted_place(void *state, double offset_beats) {
    rivals *self = state;
    recall_place(&self->recall, &self->estimate.leader->groove,
                 (int)lround((offset_beats + self->odd_beats) * PLACES));
}

void charted_forget_place(void *state) {
    rivals *self = state;
    recall_forget_place(&self->recall);
}
