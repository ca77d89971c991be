/* The life of a song: armed, counted in, cued, playing, stopped.
 *
 * It routes each stroke to the start (start/starting.h) or the tracker, and steers the clock once a
 * step. */
#ifndef BEATSYNC_TRANSPORT_H
#define BEATSYNC_TRANSPORT_H

#include "clock.h"
#include "echo.h"
#include "event_list.h"
#include "follower.h"
#include "form/pace.h"
#include "form/route.h"
#include "listen/listener.h"
#include "start/count_in.h"
#include "start/late_start.h"
#include "tracker.h"

typedef enum { PHASE_DISARMED, PHASE_ARMED, PHASE_CUED, PHASE_PLAYING } song_phase;

typedef struct transport {
    bs_song song;
    song_phase phase;
    double lookahead_s;
    double now_s;
    event_list *events;

    count_in count;
    late_start late;
    detection_function detection;
    listener listener;
    const tracker_methods *tracker;
    void *tracker_state;
    echo_detector echoes;
    double first_kick_s; /* since it was armed, or last fell quiet */
    double last_stroke_s;
    double quiet_since_s; /* while armed: the step of the latest stroke, tap or origin */

    follower follower;
    tick_clock clock;
    int64_t first_tick; /* where the clock last came in: 0, a late start, a hold or a move */
    double resting_beats_per_s; /* what the clock plays between songs */
    belief aim;                 /* in the clock's beats */
    double offset_beats;        /* the clock's beat less the tracker's */
    int nudged_eighths;         /* the part of that offset which the drummer is shown */
    bool holding;
    pace pace;
    route route;
    bool has_ended;
} transport;

void transport_init(transport *self, const bs_song *song, double lookahead_s, void *tracker_state,
                    event_list *events);
bool transport_set_song(transport *self, const bs_song *song);
void transport_stroke(transport *self, stroke played);
void transport_detection(transport *self, detection_block block);
void transport_command(transport *self, bs_command command, double seconds);

/* `end_s` is when the song's last bar ends, or 0 if it is cut short. */
void transport_stop(transport *self, double end_s);

/* Whether the listener is at work, and whether the tracker works from the detection function. */
bool transport_is_listening(const transport *self);
bool transport_studies_audio(const transport *self);

/* Commits the clock up to a lookahead past `now_s`. */
void transport_step(transport *self, double now_s);

bs_status transport_status(const transport *self, double now_s);

#endif
