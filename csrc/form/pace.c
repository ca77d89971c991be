#include "pace.h"

#include "numeric.h"
#include "transport_lines.h"

/* A written change is never played exactly. This share of its size is the doubt that it brings. */
static const double WRITTEN_SPREAD = 0.15;
static const double RUN_WITHIN_BEATS = 2.5;

static double habit_at(const transport *self, int64_t tick) {
    const bs_rehearsals *learnt = &self->song.rehearsals;
    int64_t beat = tick / ticks_per_beat_of(&self->song);
    return learnt->beats == 0 ? 1 : learnt->habits[beat < learnt->beats ? beat : learnt->beats - 1];
}

void pace_begin(transport *self) {
    self->pace = (pace){.written = chart_tempo_at(&self->song.chart, self->first_tick),
                        .habit = habit_at(self, self->first_tick)};
}

/* The steps of a ritardando are all too large or too small together, so their doubts add up. */
static double doubt_of_change(pace *self, double ratio, double beat) {
    if (fabs(beat - self->run_beat) > RUN_WITHIN_BEATS || log(ratio) * self->run_log_ratio < 0)
        self->run_log_ratio = 0;
    double before = self->run_log_ratio;
    self->run_log_ratio += log(ratio);
    self->run_beat = beat;
    return WRITTEN_SPREAD * sqrt(square(self->run_log_ratio) - square(before));
}

static void change_pace(transport *self, double seconds, double ratio) {
    timeline drummer = self->aim.drummer;
    time_warp_bend(&self->pace.warp, seconds, ratio);
    self->aim.drummer =
        (timeline){seconds, timeline_beat_at(drummer, seconds), drummer.beats_per_s * ratio};
    self->follower.beats_per_s *= ratio;
    clock_set_speed(&self->clock, self->clock.ticks_per_s * ratio);
}

void pace_reach(transport *self, int64_t tick, double seconds) {
    if (!self->tracker->doubt_tempo)
        return;
    double beat = (double)tick / ticks_per_beat(self);
    double written = chart_tempo_at(&self->song.chart, tick), habit = habit_at(self, tick);
    double written_ratio = written / self->pace.written;
    if (written_ratio != 1)
        self->tracker->doubt_tempo(self->tracker_state, beat - self->offset_beats,
                                   doubt_of_change(&self->pace, written_ratio, beat));
    double ratio = written_ratio * pow(habit / self->pace.habit, self->aim.familiarity);
    if (ratio != 1)
        change_pace(self, seconds, ratio);
    self->pace.tick = tick;
    self->pace.written = written;
    self->pace.habit = habit;
}

void pace_step(transport *self) {
    const bs_chart *chart = &self->song.chart;
    if (chart->tempo_changes.count < 2 && self->song.rehearsals.beats == 0)
        return;
    double horizon_s = self->clock.seconds;
    int64_t tick = tick_in_play(self, timeline_beat_at(self->aim.drummer, horizon_s));
    if (tick > self->pace.tick)
        pace_reach(self, tick, horizon_s);
}
