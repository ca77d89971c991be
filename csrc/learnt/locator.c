#include "locator.h"

#include <stdlib.h>
#include <string.h>

#include "form/chart.h"
#include "numeric.h"

/* Leads and costs are in bars of perfect likeness. They are set by judgement: a wrong move is far
 * worse than a late one. */
static const float LEAST_LIKENESS = 0.47f; /* a path gains only in bars more alike than this */
static const float STRAYING_COST = 0.04f;  /* for each bar on any other path */
static const float USUAL_JUMP_COST = 0.15f, MISCOUNT_COST = 0.25f, SECTION_COST = 1,
                   ANYWHERE_COST = 1.5f;
static const float CLEAR_LEAD = 0.25f, NO_PATH = -100;
static const float SLIP_LEAD = 0.1f, SLIPPED_AT = 0.6f;

/* These only break ties. */
static const float COST_PER_BAR_AWAY = 0.002f, COST_PER_BAR_BACK = 0.0005f, COST_PER_SLOT = 0.002f;

static const float RECOGNITION_PER_BAR = 0.12f, KNOWN_IF_FAMILIAR_FROM = 0.55f, KNOWN_FROM = 0.75f;
enum { MISCOUNT_WITHIN_BARS = 2, SLIP_WITHIN_BARS = 8 }; /* of the trouble that caused it */
enum { WIDEST_MISCOUNT_BARS = 4, NO_SLIP = MAX_BAR_SLOTS / 2 };

static void forget_paths(locator *self, int bars) {
    for (int bar = 0; bar < bars; bar++)
        self->leads[bar] = NO_PATH;
    memset(self->cusum, 0, sizeof self->cusum);
    self->bars_ahead = 0;
}

void locator_init(locator *self) {
    self->next_bar = -1;
    self->was_familiar = self->is_miscount = false;
    self->recognition = LEAST_LIKENESS;
    self->bars_ahead = self->slipped_slots = 0;
}

bool locator_knows_song(const locator *self) {
    return self->recognition >= (self->was_familiar ? KNOWN_IF_FAMILIAR_FROM : KNOWN_FROM);
}

static void go_on(locator *self, int bars, int by) {
    for (int bar = bars - 1; bar >= 0; bar--) {
        self->leads[bar] = bar >= by ? self->leads[bar - by] : NO_PATH;
        self->from_trouble[bar] = bar >= by && self->from_trouble[bar - by];
    }
}

static void open_jumps(locator *self, const bs_chart *chart, int own, bool in_trouble) {
    bs_tick_list sections = chart->sections;
    /* Most often a band goes round again, or leaves a section out. */
    int64_t line = own < chart->bar_lines.count ? chart->bar_lines.ticks[own] : NO_TICK;
    int64_t again = line > 0 ? chart_section_start(chart, line - 1) : NO_TICK;
    int64_t onward = chart_next_section_start(chart, line);
    bool at_boundary = line == chart_section_start(chart, line);
    for (int bar = 0, section = 0; bar < chart->bar_lines.count - 1; bar++) {
        bool opens =
            section < sections.count && sections.ticks[section] == chart->bar_lines.ticks[bar];
        section += opens;
        bool is_miscount = in_trouble && abs(bar - own) <= WIDEST_MISCOUNT_BARS;
        float cost = is_miscount ? MISCOUNT_COST : opens ? SECTION_COST : ANYWHERE_COST;
        if (at_boundary &&
            (chart->bar_lines.ticks[bar] == again || chart->bar_lines.ticks[bar] == onward))
            cost = USUAL_JUMP_COST;
        cost += COST_PER_BAR_AWAY * (float)abs(bar - own) + COST_PER_BAR_BACK * (float)(own - bar);
        if (-cost > self->leads[bar]) {
            self->leads[bar] = -cost;
            self->from_trouble[bar] = is_miscount;
        }
    }
}

static float likeness_to_bar(const bs_song *song, const played_bar *played, int bar) {
    int slot = slot_of_tick(song, song->chart.bar_lines.ticks[bar]);
    return bar_likeness(played, &song->rehearsals, slot);
}

/* Returns the leading path's bar. */
static int extend_paths(locator *self, const bs_song *song, const played_bar *played, float own) {
    int bars = song->chart.bar_lines.count - 1, best = 0;
    /* Where the takes differed from each other, tonight's may too. */
    int beat = played->first_slot / PLACES;
    float trust = beat < song->rehearsals.beats && song->rehearsals.trusts[beat] > 0
                      ? song->rehearsals.trusts[beat]
                      : 1;
    for (int bar = 0; bar < bars; bar++) {
        float likeness = likeness_to_bar(song, played, bar);
        float gain = fminf(likeness - own, 2 * (likeness - LEAST_LIKENESS));
        self->leads[bar] += (gain > 0 ? trust * trust * gain : gain) - STRAYING_COST;
        if (bar == played->index)
            self->leads[bar] = 0;
        if (self->leads[bar] > self->leads[best])
            best = bar;
    }
    /* The band may come back to the clock, which costs what any jump does. */
    float excess = larger(self->leads[best] - ANYWHERE_COST, 0);
    for (int bar = 0; bar < bars; bar++)
        self->leads[bar] -= excess;
    return best;
}

static int leading_slip(locator *self, const bs_song *song, const played_bar *played, float own) {
    int reach = song->beats_per_bar * PLACES / 2, best = 0;
    float to_beat = larger(own + SLIP_LEAD, LEAST_LIKENESS), best_score = 0;
    for (int slip = -reach; slip <= reach; slip++) {
        float *cusum = &self->cusum[NO_SLIP + slip];
        *cusum = larger(
            *cusum + bar_likeness(played, &song->rehearsals, played->first_slot + slip) - to_beat,
            0);
        float score = *cusum - COST_PER_SLOT * (float)abs(slip);
        if (score > best_score) {
            best_score = score;
            best = slip;
        }
    }
    return best;
}

void locator_hear(locator *self, const bs_song *song, const played_bar *played, count_doubt doubt) {
    int bars = song->chart.bar_lines.count - 1;
    if (self->next_bar < 0 || played->index < self->next_bar)
        forget_paths(self, bars);
    else
        go_on(self, bars, played->index - self->next_bar + 1);
    self->next_bar = played->index + 1;
    open_jumps(self, &song->chart, played->index, doubt.bars_since_rest < MISCOUNT_WITHIN_BARS);

    float own = bar_likeness(played, &song->rehearsals, played->first_slot);
    int best = extend_paths(self, song, played, own), slip = leading_slip(self, song, played, own);
    if (bar_is_rest(played)) /* one rest is like another, so wait for what follows it */
        return;
    bool is_elsewhere = self->leads[best] > (self->bars_ahead ? 0 : CLEAR_LEAD);
    float slip_lead = self->cusum[NO_SLIP + slip];
    bool has_slipped = doubt.bars_since_trouble < SLIP_WITHIN_BARS && slip_lead > SLIPPED_AT &&
                       slip_lead > self->leads[best];
    float likeness = is_elsewhere
                         ? likeness_to_bar(song, played, best)
                         : bar_likeness(played, &song->rehearsals, played->first_slot + slip);
    self->recognition += RECOGNITION_PER_BAR * (larger(likeness, own) - self->recognition);

    bool knows_song = locator_knows_song(self);
    self->slipped_slots = knows_song && has_slipped ? slip : 0;
    self->bars_ahead = knows_song && is_elsewhere ? best - played->index : 0;
    self->is_miscount = self->from_trouble[best];
    if (self->slipped_slots)
        forget_paths(self, bars);
}
