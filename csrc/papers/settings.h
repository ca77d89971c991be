/* What the two theses leave to the user or do not state. tools/bench/tune_papers.py searches for
 * the best values: it reads this file with cffi and links its own getters in place of settings.c.
 */
#ifndef BEATSYNC_PAPERS_SETTINGS_H
#define BEATSYNC_PAPERS_SETTINGS_H

typedef struct {
    int beat_division;       /* lambda; compound time always has 3 */
    double window_beats;     /* theta_window */
    double accuracy_s;       /* an onset this far from its sub beat weighs 0.61 */
    double snare_weight;     /* a kick weighs 1 */
    double eighth_weight;    /* an onset on the beat weighs 1 */
    double sub_beat_weight;  /* neither on the beat nor half way */
    double count_in_weight;  /* of each tap */
    double min_spread_beats; /* onsets bunched closer than this move the line but not its slope */

    double change_interval_s;      /* T_tempo^min */
    double max_offset_beats_per_s; /* delta omega_max */
    double close_enough_s;         /* epsilon_t */
} beatsync_settings;

typedef struct {
    double alpha;              /* share of a tempo error that is corrected */
    double tatum_likelihood;   /* L_tempo(1), which table 3.1 does not show */
    double min_tempo_window_s; /* sigma_tempo starts at its widest and stays within these */
    double max_tempo_window_s;

    double beta;                /* how fully an inaccurate onset is synchronised to */
    double off_beat_likelihood; /* L_sync between the beats; on them it is 1 */
    double pattern_share;       /* of the recorded pattern in L_sync */
    int sync_tatums;            /* l_sync */
    double notch_tatums;        /* half the width of the notch around a sixteenth */
    int top_layer;              /* the highest layer that it climbs to */
    double layer_memory;        /* what a tatum leaves of a strong beat's accuracy */

    double headroom;
    double expander; /* these two move theta_sync */
    double contractor;
    double widening; /* and these two sigma_sync */
    double narrowing;
    double max_sync_threshold; /* theta_sync starts here */
    double min_sync_window_s;  /* sigma_sync starts at its widest and stays within these */
    double max_sync_window_s;
} bkeeper_settings;

const beatsync_settings *best_beatsync_settings(void);
const bkeeper_settings *best_bkeeper_settings(void);

#endif
