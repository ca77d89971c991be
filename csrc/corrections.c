#include "corrections.h"

#include <math.h>

#include "form/hold.h"
#include "form/move.h"
#include "transport_lines.h"

static const double OFF_BEAT_PRESS_BEATS = 0.35;

static void shift(transport *self, double beats) {
    self->offset_beats += beats;
    self->aim.drummer.beat += beats;
    if (self->tracker->defer)
        self->tracker->defer(self->tracker_state);
}

static double whole_bars_near(const transport *self, double beats) {
    return self->song.beats_per_bar * round(beats / self->song.beats_per_bar);
}

/* A foot and a stick may end a hold together, and the beat after a hold need not be a downbeat. */
static bool is_end_of_hold(const transport *self, double aim_beat) {
    int64_t tick = self->route.resume_tick;
    return tick > 0 && tick == self->first_tick &&
           fabs(aim_beat - (double)tick / ticks_per_beat(self)) < OFF_BEAT_PRESS_BEATS;
}

static void mark_downbeat(transport *self, double pressed_s) {
    double aim_beat = timeline_beat_at(self->aim.drummer, pressed_s);
    if (is_end_of_hold(self, aim_beat))
        return;
    /* A foot is not exact, so the press only picks a beat, or the middle of one. */
    bool off_beat = fabs(aim_beat - round(aim_beat)) > OFF_BEAT_PRESS_BEATS;
    double eighths = eighths_per_beat(&self->song);
    double meant_beat = off_beat ? round(aim_beat * eighths) / eighths : round(aim_beat);
    double pressed_ticks = timeline_beat_at(clock_line(self), pressed_s) * ticks_per_beat(self);
    int64_t line = chart_nearest_bar_line(&self->song, pressed_ticks);
    shift(self, (double)line / ticks_per_beat(self) - meant_beat);
    self->nudged_eighths = 0;
}

static void nudge(transport *self, int eighths) {
    shift(self, (double)eighths / eighths_per_beat(&self->song));
    self->nudged_eighths += eighths;
}

static void end_hold(transport *self) {
    double drummer_beat = timeline_beat_at(corrected_belief(self).drummer, self->clock.seconds);
    self->offset_beats += whole_bars_near(self, clock_line(self).beat - drummer_beat);
    self->holding = false;
}

void correct_by_foot(transport *self, bs_command command, double seconds) {
    if (command == BS_DOWNBEAT && self->route.hold == HOLD_WAITING)
        hold_resume(self, seconds);
    else if (command == BS_REPEAT_SECTION || command == BS_NEXT_SECTION)
        move_steer(self, command);
    else if (command == BS_DOWNBEAT)
        mark_downbeat(self, seconds);
    else if (command == BS_NUDGE_BACK)
        nudge(self, -1);
    else if (command == BS_NUDGE_FORWARD)
        nudge(self, 1);
    else if (command == BS_HOLD)
        self->holding = true;
    else if (command == BS_FOLLOW && self->holding)
        end_hold(self);
}
