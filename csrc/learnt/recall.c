#include "recall.h"

#include "form/chart.h"

static const float FAMILIAR_FROM = 0.7f;
enum { FEWEST_BARS_JUDGED = 4, LONG_CALM_BARS = 100, NO_BAR = -1 };

void recall_init(recall *self, const bs_song *song) {
    rehearsed_init(&self->rehearsed, &song->rehearsals);
    locator_init(&self->locator);
    self->first_known_slot = 0;
    self->bar.index = NO_BAR;
    int calm_bars = song->start == BS_START_LISTEN ? 0 : LONG_CALM_BARS;
    self->doubt = (count_doubt){calm_bars, calm_bars};
}

void recall_place(recall *self, const groove *pattern, int offset_slots) {
    if (offset_slots != self->rehearsed.offset_slots)
        self->first_known_slot = pattern->slot + 1;
    self->rehearsed.offset_slots = offset_slots;
}

void recall_forget_place(recall *self) {
    self->bar.index = self->locator.next_bar = NO_BAR;
    self->locator.bars_ahead = 0;
}

static void open_bar(played_bar *bar, const bs_song *song, int index) {
    int first = slot_of_tick(song, chart_line_of_bar(song, index));
    int end = slot_of_tick(song, chart_line_of_bar(song, index + 1));
    *bar = (played_bar){.index = index, .first_slot = first, .slots = end - first};
}

static void close_bar(recall *self, const bs_song *song, int next_index) {
    rehearsed_judge(&self->rehearsed, &self->bar);
    self->locator.was_familiar |= self->rehearsed.familiarity > FAMILIAR_FROM &&
                                  self->rehearsed.bars_judged >= FEWEST_BARS_JUDGED;
    /* One bar is compared with the song for each stroke, and of a rest the last tells most. */
    if (next_index > self->bar.index + 1)
        open_bar(&self->bar, song, next_index - 1);
    locator_hear(&self->locator, song, &self->bar, self->doubt);
    self->doubt.bars_since_rest += !bar_is_rest(&self->bar);
    self->doubt.bars_since_trouble += !bar_is_rest(&self->bar);
}

/* The leader may have changed its mind about earlier strokes, so the whole bar is read each time.
 */
static void read_bar(recall *self, const groove *pattern) {
    played_bar *bar = &self->bar;
    bar->stroke_count = 0;
    for (int place = 0; place < bar->slots && place < MAX_BAR_SLOTS; place++) {
        int slot = bar->first_slot + place - self->rehearsed.offset_slots;
        bool is_known = slot >= self->first_known_slot && slot > pattern->slot - HISTORY_SLOTS;
        for (int v = 0; v < REHEARSED_VOICES; v++) {
            if (is_known)
                bar->strokes[place][v] = groove_played(pattern, slot) >> v & 1 ? CERTAIN : 0;
            bar->stroke_count += bar->strokes[place][v] > 0;
        }
    }
}

int recall_hear(recall *self, const bs_song *song, const groove *pattern) {
    int slot = pattern->slot + self->rehearsed.offset_slots;
    if (slot < 0 || !has_form(song))
        return 0;
    int index = chart_bar_at(song, tick_of_slot(song, slot));
    if (index > self->bar.index) {
        self->locator.slipped_slots = 0;
        if (self->bar.index != NO_BAR) {
            read_bar(self, pattern);
            close_bar(self, song, index);
        }
        if (self->locator.slipped_slots) {
            self->bar.index = NO_BAR;
            return self->locator.slipped_slots;
        }
        open_bar(&self->bar, song, index);
    }
    read_bar(self, pattern);
    return 0;
}
