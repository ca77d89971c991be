/* Plays a song that has a form through the whole transport, with another model than ships. */
#include "form/known_song.h"
#include "rivals/rivals.h"
#include "start/starting.h"
#include "transport_lines.h"

static const double STEP_S = 0.004, LOOKAHEAD_S = 0.02, DETECTED_IN_S = 0.004, CUED_AHEAD_S = 0.3;

static _Thread_local transport player;
static _Thread_local rivals tracker;
static _Thread_local event_list events;

const int PROBE_KNOWN_SONG_NUMBERS = sizeof(known_song_model) / sizeof(float);

static void cue_song(const known_song_model *model, double downbeat_s, double period_s) {
    player.resting_beats_per_s = 1 / period_s;
    starting_segue(&player, downbeat_s);
    rivals_begin(&tracker, &model->hypothesis, &player.song,
                 (timeline){downbeat_s, 0, 1 / period_s});
    player.follower.model = &model->follower;
    player.follower.remembered_unrest = model->follower.first_remembered;
}

/* Lowers each of `beats_s` to the time at which the clock first plays that beat. */
void probe_song(const known_song_model *model, const bs_song *song, const stroke *strokes,
                int count, double downbeat_s, double counted_period_s, double *beats_s, int beats) {
    transport_init(&player, song, LOOKAHEAD_S, &tracker, &events);
    int heard = 0, ticks = ticks_per_beat_of(song);
    for (double now_s = STEP_S; now_s < strokes[count - 1].seconds + 4; now_s += STEP_S) {
        events.count = 0;
        if (now_s - STEP_S < downbeat_s - CUED_AHEAD_S && now_s >= downbeat_s - CUED_AHEAD_S)
            cue_song(model, downbeat_s, counted_period_s);
        while (heard < count && strokes[heard].seconds + DETECTED_IN_S <= now_s)
            transport_stroke(&player, strokes[heard++]);
        transport_step(&player, now_s);
        for (const bs_event *event = events.events; event < events.events + events.count; event++)
            if (event->kind == BS_EVENT_TICK && event->tick >= 0 && event->tick % ticks == 0 &&
                event->tick / ticks < beats)
                beats_s[event->tick / ticks] = fmin(beats_s[event->tick / ticks], event->seconds);
    }
}
