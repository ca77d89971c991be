#include "chart.h"

static const float SLOWEST_WRITTEN = 1, FASTEST_WRITTEN = 1000;

static bool rises(bs_tick_list list) {
    if (list.count < 0 || (list.count > 0 && (!list.ticks || list.ticks[0] < 0)))
        return false;
    for (int i = 1; i < list.count; i++)
        if (list.ticks[i] <= list.ticks[i - 1])
            return false;
    return true;
}

bool chart_is_valid(const bs_chart *chart) {
    bs_tick_list lines = chart->bar_lines;
    if (!rises(lines) || !rises(chart->sections) || !rises(chart->after_holds) ||
        !rises(chart->tempo_changes) || (chart->tempo_changes.count > 0 && !chart->tempos))
        return false;
    for (int i = 0; i < chart->tempo_changes.count; i++)
        if (!(chart->tempos[i] >= SLOWEST_WRITTEN && chart->tempos[i] <= FASTEST_WRITTEN))
            return false;
    return lines.count == 0 ? !chart->ends : lines.count >= 2 && lines.count <= BS_MAX_SONG_BARS + 1 && lines.ticks[0] == 0;
}

/* The index of the last that is at or before `tick`, or -1. */
static int last_up_to(bs_tick_list list, int64_t tick) {
    int low = 0, high = list.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (list.ticks[middle] <= tick)
            low = middle + 1;
        else
            high = middle;
    }
    return low - 1;
}

static int64_t floored_quotient(int64_t ticks, int64_t each) {
    return ticks / each - (ticks % each < 0);
}

int chart_bar_at(const bs_song *song, int64_t tick) {
    bs_tick_list lines = song->chart.bar_lines;
    int bar = last_up_to(lines, tick);
    if (bar < 0)
        return (int)floored_quotient(tick, ticks_per_bar_of(song));
    if (bar < lines.count - 1)
        return bar;
    return bar + (int)((tick - lines.ticks[bar]) / (lines.ticks[bar] - lines.ticks[bar - 1]));
}

int64_t chart_line_of_bar(const bs_song *song, int bar) {
    bs_tick_list lines = song->chart.bar_lines;
    int last = lines.count - 1;
    if (bar < 0 || lines.count == 0)
        return (int64_t)bar * ticks_per_bar_of(song);
    if (bar <= last)
        return lines.ticks[bar];
    return lines.ticks[last] + (int64_t)(bar - last) * (lines.ticks[last] - lines.ticks[last - 1]);
}

int64_t chart_bar_line(const bs_song *song, int64_t tick) {
    return chart_line_of_bar(song, chart_bar_at(song, tick));
}

int64_t chart_next_bar_line(const bs_song *song, int64_t tick) {
    return chart_line_of_bar(song, chart_bar_at(song, tick) + 1);
}

int64_t chart_nearest_bar_line(const bs_song *song, double ticks) {
    int64_t tick = (int64_t)floor(ticks);
    int64_t before = chart_bar_line(song, tick), after = chart_next_bar_line(song, tick);
    return 2 * ticks < (double)(before + after) ? before : after;
}

int64_t chart_section_start(const bs_chart *chart, int64_t tick) {
    int index = last_up_to(chart->sections, tick);
    return index >= 0 ? chart->sections.ticks[index] : chart->sections.count > 0 ? 0 : NO_TICK;
}

int64_t chart_next_section_start(const bs_chart *chart, int64_t tick) {
    int index = last_up_to(chart->sections, tick) + 1;
    return index < chart->sections.count ? chart->sections.ticks[index] : NO_TICK;
}

int64_t chart_end(const bs_chart *chart) {
    return chart->ends ? chart->bar_lines.ticks[chart->bar_lines.count - 1] : NO_TICK;
}

bool chart_holds_before(const bs_chart *chart, int64_t tick) {
    int index = last_up_to(chart->after_holds, tick);
    return index >= 0 && chart->after_holds.ticks[index] == tick;
}

double chart_tempo_at(const bs_chart *chart, int64_t tick) {
    int index = last_up_to(chart->tempo_changes, tick);
    return chart->tempo_changes.count == 0 ? 1 : chart->tempos[index < 0 ? 0 : index];
}
