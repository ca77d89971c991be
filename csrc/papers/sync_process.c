#include "sync_process.h"

#include "papers.h"

static const double NOTCH_BELOW_TATUMS = 1.0 / 3; /* 5.1.1: a wider window has no notch */
static const double GONE_BY_TATUMS = 0.75;        /* time for a late onset to be reported */

typedef struct {
    int64_t tatum;
    double error_s;
    double accuracy; /* g, before any weighting */
    double weighted; /* Acc */
} click_match;

void sync_process_begin(sync_process *sync, const bkeeper_settings *settings, tatum_grid grid) {
    *sync = (sync_process){
        .settings = settings,
        .grid = grid,
        .threshold = settings->max_sync_threshold,
        .window_s = settings->max_sync_window_s,
        .last_strong.tatum = -1,
    };
}

/* L_sync: the fixed weights of 3.3.3 mixed with what this drum played here a bar ago (3.3.6). */
static double likelihood_of(const sync_process *sync, bs_drum drum, int64_t tatum) {
    const bkeeper_settings *settings = sync->settings;
    double fixed = tatum_layer(sync->grid, tatum) > 0 ? 1 : settings->off_beat_likelihood;
    recorded_onset before = sync->pattern[drum][tatum_place(sync->grid, tatum)];
    double recorded = tatum - before.tatum <= sync->grid.per_bar ? before.accuracy : 0;
    return fixed + settings->pattern_share * (recorded - fixed);
}

/* Equations 3.8 to 3.10. */
static click_match match_click(const sync_process *sync, bs_drum drum, int64_t tatum,
                               double position, double tatum_s) {
    double error_s = (position - (double)tatum) * tatum_s;
    double accuracy = accuracy_of(error_s, sync->window_s);
    return (click_match){tatum, error_s, accuracy, accuracy * likelihood_of(sync, drum, tatum)};
}

static bool in_notch(const sync_process *sync, double position, double tatum_s) {
    return sync->window_s < NOTCH_BELOW_TATUMS * tatum_s &&
           fabs(position - floor(position) - 0.5) < sync->settings->notch_tatums;
}

static void scale_window(sync_process *sync, double factor) {
    sync->window_s = clamp(sync->window_s * factor, sync->settings->min_sync_window_s,
                           sync->settings->max_sync_window_s);
}

/* The three zones of 3.3.4. The thesis draws the response (figure 3.7) but gives no formula. */
static void adapt(sync_process *sync, double weighted) {
    const bkeeper_settings *settings = sync->settings;
    double surplus = weighted - sync->threshold - settings->headroom;
    if (surplus > 0) {
        sync->threshold =
            fmin(sync->threshold + settings->contractor * surplus, settings->max_sync_threshold);
        scale_window(sync, 1 - settings->narrowing * surplus);
    } else if (weighted < sync->threshold) {
        scale_window(sync, 1 + settings->widening * weighted / sync->threshold);
        sync->threshold -= settings->expander * weighted;
    }
}

/* 5.1.2: a weak beat is used only if it is more accurate than the recent strong one. */
static bool outdoes_strong_beat(const sync_process *sync, click_match match) {
    double age_tatums = fmax((double)(match.tatum - sync->last_strong.tatum), 0);
    return match.accuracy >
           sync->last_strong.accuracy * pow(sync->settings->layer_memory, age_tatums);
}

sync_decision sync_process_hear(sync_process *sync, bs_drum drum, double position, double tatum_s) {
    if (in_notch(sync, position, tatum_s))
        return (sync_decision){.sixteenth = true};

    const bkeeper_settings *settings = sync->settings;
    int64_t before = (int64_t)floor(position);
    click_match recent = match_click(sync, drum, before, position, tatum_s);
    click_match predicted = match_click(sync, drum, before + 1, position, tatum_s);
    click_match match = recent.weighted >= predicted.weighted ? recent : predicted;
    recorded_onset onset = {match.tatum, match.accuracy};
    sync->pattern[drum][tatum_place(sync->grid, match.tatum)] = onset;

    int layer = tatum_layer(sync->grid, match.tatum);
    bool strong = layer >= sync->layer, passes = match.weighted > sync->threshold;
    double share = (match.accuracy + settings->beta) / (settings->beta + 1);
    sync_decision decision = {
        .strong = strong,
        .synchronise = passes && (strong || outdoes_strong_beat(sync, match)),
        .delay_s = share * match.weighted * match.error_s, /* equation 3.11 */
    };
    if (strong)
        adapt(sync, match.weighted);
    if (strong && passes) {
        sync->layer = layer < settings->top_layer ? layer : settings->top_layer;
        sync->last_strong = onset;
    }
    return decision;
}

void sync_process_pass(sync_process *sync, double position) {
    if (position - GONE_BY_TATUMS < (double)sync->next_due)
        return;
    int64_t tatum = (int64_t)(position - GONE_BY_TATUMS);
    sync->next_due = tatum + 1;
    bool missed = tatum_layer(sync->grid, tatum) >= sync->layer && sync->last_strong.tatum < tatum;
    if (missed && sync->layer > 0) {
        sync->layer--;
        scale_window(sync, 1 + sync->settings->widening);
    }
}
