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
    return lines.count == 0 ? !chart->ends : lines.count >= 2 && lines.ticks[0] == 0;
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

typedef struct {
    int64_t start, length;
} bar;

static bar repeated(bar first, int64_t tick) {
    int64_t into = (tick - first.start) % first.length;
    return (bar){tick - (into < 0 ? into + first.length : into), first.length};
}

static bar bar_at(const bs_song *song, int64_t tick) {
    bs_tick_list lines = song->chart.bar_lines;
    int index = last_up_to(lines, tick);
    if (index < 0)
        return repeated((bar){0, ticks_per_bar_of(song)}, tick);
    if (index == lines.count - 1)
        index--;
    return repeated((bar){lines.ticks[index], lines.ticks[index + 1] - lines.ticks[index]}, tick);
}

int64_t chart_bar_line(const bs_song *song, int64_t tick) {
    return bar_at(song, tick).start;
}

int64_t chart_next_bar_line(const bs_song *song, int64_t tick) {
    bar present = bar_at(song, tick);
    return present.start + present.length;
}

int64_t chart_nearest_bar_line(const bs_song *song, double ticks) {
    bar present = bar_at(song, (int64_t)floor(ticks));
    bool is_late = 2 * (ticks - (double)present.start) >= (double)present.length;
    return present.start + (is_late ? present.length : 0);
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
