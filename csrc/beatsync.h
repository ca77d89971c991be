/* The BeatSync core: drum audio in, a clock that stays on the drummer's beat out.
 *
 * Strokes are found in the audio (or handed in from MIDI), a count-in or the playing itself gives
 * the first beat, a tracker says where the drummer is, and a follower steers the clock there by
 * changing only its speed.
 *
 * The core works in fixed steps of about 1.3 ms, whatever the size of the periods it is fed, and
 * commits the clock `lookahead_s` beyond the last sample, so the caller has that long to send each
 * tick. Times are seconds since the first frame, derived from a 64-bit frame count. Beats count
 * from 0 at the song's first downbeat, and every tempo that the core reports is in those beats.
 *
 * Only create and destroy touch the heap. Every other call is real-time safe: no allocation, lock
 * or I/O. One thread at a time may use a core. cffi reads this file too, so it holds no macros. */
#ifndef BEATSYNC_H
#define BEATSYNC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BS_MIN_RATE_HZ = 22050,
    BS_MAX_RATE_HZ = 96000,
    BS_MIN_BPM = 40,
    BS_MAX_BPM = 240,
    BS_MIN_BEATS_PER_BAR = 2,
    BS_MAX_BEATS_PER_BAR = 7,
    BS_MIN_COUNT_TAPS = 2,
    BS_MAX_COUNT_TAPS = 16,
    BS_MAX_SONG_BARS = 1000,
    BS_MAX_SONG_BEATS = 4096, /* that can be learnt */
    BS_SLOTS_PER_BEAT = 12,
    BS_REHEARSED_VOICES = 3, /* kick, snare and ghost note */
    BS_LOUDEST_SAMPLE = 16,  /* float files may go over full scale; beyond this is silence */
    BS_MAX_PERIOD_FRAMES = 8192,
    BS_MAX_LOOKAHEAD_MS = 150,
    BS_DETECTION_HOPS = 16,
    BS_TIMBRE_BANDS = 8,
    BS_TIMBRE_FLOOR_DB = -60,
    BS_TIMBRE_BEFORE_MS = 26,
    BS_TIMBRE_ATTACK_MS = 14 /* no longer than a stroke on one input is waited for anyway */
};

/* Audio gives kick and snare, and on one input calls any other onset a cymbal. The rest come from
 * an electronic kit. */
typedef enum { BS_KICK, BS_SNARE, BS_TOM, BS_CYMBAL, BS_CRASH, BS_HAT_PEDAL } bs_drum;

typedef enum { BS_IDLE, BS_COUNTING, BS_LOCKED, BS_UNSURE, BS_COASTING } bs_state;

typedef enum { BS_START_COUNT_IN, BS_START_LISTEN } bs_start_mode;

typedef enum {
    BS_TRACKER_RIVALS,
    BS_TRACKER_BEATSYNC,
    BS_TRACKER_BKEEPER,
    BS_TRACKER_DAVIES
} bs_tracker_kind;

typedef struct {
    int rate_hz;
    int channels; /* 2: kick then snare, interleaved. 1: everything on one input. */
    double lookahead_s;
} bs_config;

typedef struct {
    int count;
    const int32_t *ticks; /* rising, 24 to the quarter note from the first downbeat */
} bs_tick_list;

/* A song as it is written. All zero for a song with no chart. */
typedef struct {
    bs_tick_list bar_lines;     /* from 0 to the end of the last bar */
    bs_tick_list sections;      /* where each begins, on a bar line */
    bs_tick_list after_holds;   /* the beat that follows each held one */
    bs_tick_list tempo_changes; /* where each of `tempos` begins */
    const float *tempos;        /* in quarter notes a minute */
    bool ends;                  /* at the last bar line */
} bs_chart;

/* What rehearsals taught, for each beat of the song. All zero for a song that is not learnt. */
typedef struct {
    int beats;
    const float *habits;    /* the tempo to expect, over the written one */
    const float *trusts;    /* 0 to 1: how alike the takes were */
    const uint8_t *chances; /* for each slot and voice: how often it was played, of 255 */
} bs_rehearsals;

/* The core copies this, but not the arrays in it. They must last until the song is replaced. */
typedef struct {
    int beats_per_bar;
    bool compound;         /* the beat is a dotted quarter note, as in 6/8 */
    bool in_eighths;       /* the beat is an eighth note, as in 7/8 */
    int count_taps;        /* 0 for one bar */
    double expected_bpm;   /* 0 when not known; in quarter notes if the beat is an eighth */
    double responsiveness; /* 0 steady to 1 tight */
    bs_start_mode start;
    bs_tracker_kind tracker;
    bs_chart chart;
    bs_rehearsals rehearsals;
    bool follows_form; /* go to the section in which the band is heard */
} bs_song;

typedef enum {
    BS_ARM,        /* wait for a count-in, or listen; ignored while playing */
    BS_RESET,      /* stop and disarm */
    BS_TAP,        /* one tap of a count-in, from a switch */
    BS_DOWNBEAT,   /* the beat nearest to this moment is the first of its bar */
    BS_NUDGE_BACK, /* move the clock an eighth note against the drummer, for good */
    BS_NUDGE_FORWARD,
    BS_HOLD,           /* keep the present tempo, whatever is played */
    BS_FOLLOW,         /* end a hold of the tempo */
    BS_REPEAT_SECTION, /* at the coming bar line; either, given again, calls it off */
    BS_NEXT_SECTION,
    BS_SEGUE /* while armed: start with no count. Its time is the downbeat, up to 1 s ahead. */
} bs_command;

typedef enum {
    BS_EVENT_STROKE,
    BS_EVENT_TICK,   /* one MIDI clock, 24 to the quarter note; they never pause */
    BS_EVENT_CUE,    /* the song will begin at `seconds` and `bpm`, from the bar line `tick` */
    BS_EVENT_STOP,   /* the song, or its cue, is over */
    BS_EVENT_PAUSE,  /* a hold: the song waits before `tick`, and the ticks are -1 meanwhile */
    BS_EVENT_RESUME, /* it will go on at `seconds` and `bpm`, from `tick` */
    BS_EVENT_MOVE    /* within a beat, `tick` will come in place of `from_tick` */
} bs_event_kind;

typedef struct {
    bs_event_kind kind;
    double seconds;
    bs_state state;

    /* Strokes */
    bs_drum drum;
    float strength; /* 0 to 1, on the scale of MIDI velocity */

    /* Ticks */
    int64_t tick;    /* 0 on the first downbeat, -1 while stopped */
    double bpm;      /* the clock's own tempo */
    double aim_beat; /* where the clock ought to be at `seconds` */
    double aim_bpm;  /* and the tempo that would keep it there */

    int64_t from_tick; /* of a move */
    double end_s;      /* of a stop: when the song's last bar ends, or 0 if it was cut short */
} bs_event;

typedef struct {
    bs_state state;
    bool armed;
    bool playing;
    bool holding;
    double seconds;    /* input consumed so far */
    double bpm;        /* the drummer's while playing, otherwise the clock's */
    double beat;       /* the clock's position at `seconds`; 0 while stopped */
    double confidence; /* 0 to 1 */
    int taps_counted;
    int taps_needed;
    int nudged_eighths; /* how far the nudges that still stand have moved the clock forward */
    bool waiting;       /* at one of the chart's holds */
    bool has_ended;     /* the last song played to its end, and nothing has been armed since */
    int64_t tick;       /* the clock's position in whole ticks; 0 while stopped */
    int64_t move_tick;  /* where the coming bar line leads, or -1 if it leads straight on */
    int bars_ahead; /* how much further on in a learnt song the band is heard; mostly 0 */
    float peak[2];      /* of each input, full scale 1, falling 20 dB a second */
} bs_status;

/* All that an armed core which has heard nothing yet carries over from before, besides its song. */
typedef struct {
    double lookahead_s;
    double clock_ticks, clock_ticks_per_s;
    double resting_beats_per_s;
} bs_origin;

/* How much the audio's spectrum changed in each of some hops of eight steps, in half decibels. */
typedef struct {
    uint8_t complex_difference[BS_DETECTION_HOPS];
    uint8_t flux[BS_DETECTION_HOPS];
} bs_detection;

typedef enum {
    BS_ENTRY_ORIGIN,
    BS_ENTRY_STROKE,
    BS_ENTRY_COMMAND,
    BS_ENTRY_DETECTION,
    BS_ENTRY_LOST
} bs_entry_kind;

/* One line of the journal. An origin is entered on arming, at a change of song while armed, and
 * after every few quiet seconds of waiting; then each stroke and command, up to the reset, and the
 * detection functions for as long as decisions rest on them. */
typedef struct {
    bs_entry_kind kind;
    int64_t frame; /* the first of the step in which it acted */
    double seconds;
    bs_drum drum;
    float strength;
    bs_command command;
    bs_origin origin;
    bs_detection detection;
} bs_entry;

/* Each band's share of the power of a stroke's attack, from BS_TIMBRE_FLOOR_DB to 0. */
typedef struct {
    float share_db[BS_TIMBRE_BANDS];
} bs_timbre;

typedef struct {
    bs_timbre kick, snare;
} bs_sounds;

typedef struct bs_core bs_core;

/* A stopped, disarmed core; NULL if a value is out of range or memory is short. */
bs_core *bs_create(const bs_config *config, const bs_song *song);
void bs_destroy(bs_core *core);

/* Takes one period of at most BS_MAX_PERIOD_FRAMES and returns how many events it caused. With
 * NULL for `samples`, that much time passes unheard: MIDI input, or frames that the card lost. */
size_t bs_process(bs_core *core, const float *samples, size_t frames);

/* The events of the latest bs_process. The address never changes. */
const bs_event *bs_events(const bs_core *core);

/* Queue a stroke or a command that happened at `seconds`. It acts, in the order given, in the first
 * step that ends at or after that time. False if it is invalid or the queue is full. */
bool bs_queue_stroke(bs_core *core, double seconds, bs_drum drum, float strength);
bool bs_queue_command(bs_core *core, double seconds, bs_command command);

/* True while a song is cued or playing. */
bool bs_is_in_song(const bs_core *core);

/* False, and no change, then or if the song is invalid. */
bool bs_set_song(bs_core *core, const bs_song *song);

/* From now on a core with one channel names each stroke after the nearer of these. NULL forgets
 * them. The journal holds strokes as they were named, so bs_redo has no need of the sounds. */
void bs_set_sounds(bs_core *core, const bs_sounds *sounds);

bs_status bs_read_status(const bs_core *core);

/* Takes the oldest entry out of the journal; false if there is none. It need not be read. */
bool bs_read_journal(bs_core *core, bs_entry *entry);

/* Repeats an entry from another core's journal; false if it is invalid. An origin moves this core
 * to the entry's frame. Any other acts in the next step to end. Given an origin and each
 * entry after it at its frame, a core with the same song and rate decides the same, bit for bit. */
bool bs_redo(bs_core *core, const bs_entry *entry);

/* Needs no core. Clips at full scale, and silences what the core would. */
void bs_to_pcm16(const float *samples, size_t count, int16_t *pcm);

/* Nor do these. `samples` are of one channel: BS_TIMBRE_BEFORE_MS before a stroke and its first
 * BS_TIMBRE_ATTACK_MS, each rounded down to whole frames. A distance is 0 for the same timbre, and
 * about 1 for two that have little in common. */
bs_timbre bs_measure_timbre(const float *samples, int rate_hz);
float bs_timbre_distance(const bs_timbre *a, const bs_timbre *b);

#endif
