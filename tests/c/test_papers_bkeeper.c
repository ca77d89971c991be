/* B-Keeper's two processes against the numbers in Robertson's thesis. */
#include "check.h"
#include "papers/papers.h"
#include "papers/sync_process.h"
#include "papers/tempo_process.h"

static const double EXACT = 1e-9;
static const double TATUM_S = 0.25; /* as in figure 5.1 */
static const tatum_grid FOUR_FOUR = {.per_beat = 2, .per_bar = 8};

static const bkeeper_settings THESIS = {
    .alpha = 0.5,
    .max_tempo_window_s = 0.1,
    .beta = 0.4,                /* 5.1 */
    .off_beat_likelihood = 0.4, /* 3.3.3 */
    .notch_tatums = 0.15,
    .top_layer = 3,
    .layer_memory = 1,
    .headroom = 0.1,
    .expander = 0.3, /* figure 3.7 */
    .contractor = 0.25,
    .widening = 0.3,
    .narrowing = 0.25,
    .max_sync_threshold = 0.9,
    .max_sync_window_s = 0.1,
};

static const struct {
    double error_ms;
    int tatums;
    double gaussian, likelihood, accuracy;
} TABLE_3_1[] = {
    {-1.6, 2, 0.996, 1, 0.996},    {-8.2, 3, 0.901, 0, 0},        {-14.8, 4, 0.712, 1, 0.712},
    {-4.7, 6, 0.966, 0, 0},        {-6.3, 8, 0.940, 0.92, 0.864}, {-7.9, 10, 0.907, 0, 0},
    {2.1, 12, 0.993, 0.68, 0.675}, {0.5, 14, 0.999, 0, 0},        {10.6, 16, 0.840, 0.8, 0.672},
};
enum { ROWS = sizeof TABLE_3_1 / sizeof *TABLE_3_1 };
static const double TABLE_WINDOW_S = 0.01796; /* not printed: solved from the third row */
static const double NOW_S = 100;

static double interval_s(size_t row) {
    return TABLE_3_1[row].tatums * TATUM_S + TABLE_3_1[row].error_ms / 1000;
}

static tempo_process tempo_of_the_table(double threshold) {
    tempo_process tempo;
    tempo_process_begin(&tempo, &THESIS, FOUR_FOUR, (timeline){.beats_per_s = 2});
    tempo.window_s = TABLE_WINDOW_S;
    tempo.threshold = threshold;
    for (size_t row = 0; row < ROWS; row++)
        tempo.onsets_s[tempo.next++] = NOW_S - interval_s(row);
    return tempo;
}

static void intervals_read_as_in_table_3_1(void) {
    tempo_process tempo = tempo_of_the_table(0.6);
    for (size_t row = 0; row < ROWS; row++) {
        interval_reading reading = tempo_process_read(&tempo, interval_s(row));
        double gaussian = accuracy_of(TABLE_3_1[row].error_ms / 1000, TABLE_WINDOW_S);
        CHECK(reading.tatums == TABLE_3_1[row].tatums);
        CHECK(reading.likelihood == TABLE_3_1[row].likelihood);
        CHECK_NEAR(gaussian, TABLE_3_1[row].gaussian, 0.0015);
        CHECK_NEAR(reading.accuracy, TABLE_3_1[row].accuracy, 0.0015);
    }
}

/* "The winning onset is k = 1", put through equations 3.6 and 3.7. */
static void the_tables_winner_corrects_the_tatum(void) {
    tempo_process tempo = tempo_of_the_table(0.6);
    tempo_process_hear(&tempo, NOW_S, true);
    CHECK_NEAR(tempo.tatum_s, TATUM_S + 0.5 * 0.996 * -0.0016 / 2, 1e-7);
    CHECK_NEAR(tempo.threshold, 0.6 + 0.3 * (0.996 - 0.6 - 0.1), 1e-4);
    CHECK_NEAR(tempo.window_s, TABLE_WINDOW_S * (1 + 0.7 - 0.996), 1e-5);
}

static void a_winner_under_the_threshold_only_lowers_it(void) {
    tempo_process tempo = tempo_of_the_table(0.999);
    tempo_process_hear(&tempo, NOW_S, true);
    CHECK(tempo.tatum_s == TATUM_S);
    CHECK_NEAR(tempo.threshold, 0.6 * 0.999, EXACT);
}

static sync_process sync_with(const bkeeper_settings *settings, double window_s) {
    sync_process sync;
    sync_process_begin(&sync, settings, FOUR_FOUR);
    sync.threshold = 0.6; /* figure 3.7 */
    sync.window_s = window_s;
    return sync;
}

static sync_decision kick(sync_process *sync, int tatum, double late_s) {
    return sync_process_hear(sync, BS_KICK, tatum + late_s / TATUM_S, TATUM_S);
}

static void the_click_moves_by_equation_3_11(void) {
    sync_process sync = sync_with(&THESIS, 0.04);
    sync_decision decision = kick(&sync, 0, 0.02);
    double gaussian = 0.8825; /* half a standard deviation out */
    CHECK(decision.synchronise);
    CHECK_NEAR(decision.delay_s, (gaussian + 0.4) / 1.4 * gaussian * 0.02, 1e-6);
}

/* 3.3.3: "not necessarily the closest click event". */
static void the_likelier_click_wins(void) {
    sync_process sync = sync_with(&THESIS, 0.1);
    CHECK(kick(&sync, 1, 0.11).delay_s < 0);
    CHECK(kick(&sync, 1, 0.03).delay_s > 0);
}

static void the_three_zones_of_3_3_4(void) {
    sync_process accurate = sync_with(&THESIS, 0.04), fair = accurate, near = accurate, far = near;
    CHECK(kick(&accurate, 0, 0).synchronise && kick(&fair, 0, 0.037).synchronise);
    CHECK(!kick(&near, 0, 0.042).synchronise && !kick(&far, 0, 0.08).synchronise);
    CHECK(accurate.threshold > 0.6 && accurate.window_s < 0.04);
    CHECK(fair.threshold == 0.6 && fair.window_s == 0.04);
    CHECK(near.threshold < far.threshold && far.threshold < 0.6);
    CHECK(near.window_s > far.window_s && far.window_s > 0.04);
}

/* 3.3.6 */
static void a_syncopation_is_learnt_for_a_bar(void) {
    bkeeper_settings learning = THESIS;
    learning.pattern_share = 0.5;
    sync_process sync = sync_with(&learning, 0.04);
    CHECK(!kick(&sync, 3, 0).synchronise);
    CHECK(kick(&sync, 11, 0).synchronise);
    CHECK(!kick(&sync, 27, 0).synchronise);
}

/* 5.1.1: "approximately 80msec at 120 BPM". */
static void sixteenths_have_a_notch_once_the_window_is_narrow(void) {
    sync_process narrow = sync_with(&THESIS, 0.08), wide = sync_with(&THESIS, 0.085);
    CHECK(kick(&narrow, 0, TATUM_S / 2).sixteenth);
    CHECK(narrow.threshold == 0.6 && narrow.window_s == 0.08);
    CHECK(!kick(&wide, 0, TATUM_S / 2).sixteenth);
}

static void layers_are_those_of_5_1_2(void) {
    const int layers[] = {3, 0, 1, 0, 2, 0, 1, 0};
    for (int tatum = -8; tatum < 16; tatum++)
        CHECK(tatum_layer(FOUR_FOUR, tatum) == layers[(tatum + 8) % 8]);
}

static void a_weak_beat_must_outdo_the_strong_one_and_adapts_nothing(void) {
    sync_process sync = sync_with(&THESIS, 0.04);
    kick(&sync, 0, 0.01);
    sync_process before = sync;
    CHECK(!kick(&sync, 2, 0.015).synchronise);
    CHECK(kick(&sync, 4, 0.005).synchronise);
    CHECK(!kick(&sync, 6, 0.06).synchronise);
    CHECK(sync.threshold == before.threshold && sync.window_s == before.window_s);
}

static void a_missed_strong_beat_drops_a_layer_and_widens_the_window(void) {
    sync_process sync = sync_with(&THESIS, 0.04);
    kick(&sync, 0, 0);
    double window_s = sync.window_s;
    for (int tatum = 0; tatum <= 8; tatum++)
        sync_process_pass(&sync, tatum);
    CHECK(sync.layer == 3 && sync.window_s == window_s);
    sync_process_pass(&sync, 9);
    CHECK(sync.layer == 2 && sync.window_s > window_s);
}

int main(void) {
    intervals_read_as_in_table_3_1();
    the_tables_winner_corrects_the_tatum();
    a_winner_under_the_threshold_only_lowers_it();
    the_click_moves_by_equation_3_11();
    the_likelier_click_wins();
    the_three_zones_of_3_3_4();
    a_syncopation_is_learnt_for_a_bar();
    sixteenths_have_a_notch_once_the_window_is_narrow();
    layers_are_those_of_5_1_2();
    a_weak_beat_must_outdo_the_strong_one_and_adapts_nothing();
    a_missed_strong_beat_drops_a_layer_and_widens_the_window();
}
