/* Looking things up in a song's chart. Every lookup is a binary search, so a long song costs no
 * more than a short one. A song with no chart has bars of its own meter, and nothing else. */
#ifndef BEATSYNC_CHART_H
#define BEATSYNC_CHART_H

#include "song.h"

enum { NO_TICK = -1 };

bool chart_is_valid(const bs_chart *chart);

/* Bars count from 0. */
int chart_bar_at(const bs_song *song, int64_t tick);
int64_t chart_line_of_bar(const bs_song *song, int bar);

/* The bar line at or before `tick`, and the first one after it. The last bar repeats for ever. */
int64_t chart_bar_line(const bs_song *song, int64_t tick);
int64_t chart_next_bar_line(const bs_song *song, int64_t tick);
int64_t chart_nearest_bar_line(const bs_song *song, double ticks);

/* Where the section that holds `tick` begins, and where the next does; or NO_TICK. */
int64_t chart_section_start(const bs_chart *chart, int64_t tick);
int64_t chart_next_section_start(const bs_chart *chart, int64_t tick);

/* NO_TICK if the song has no end. */
int64_t chart_end(const bs_chart *chart);

bool chart_holds_before(const bs_chart *chart, int64_t tick);

/* In quarter notes a minute; 1 throughout if no tempo is written. */
double chart_tempo_at(const bs_chart *chart, int64_t tick);

#endif
