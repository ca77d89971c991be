#include "beam.h"

#include <math.h>
#include <string.h>

#include "fast_math.h"
#include "numeric.h"

static const float DROPPED_BELOW_LOG = 15;
static const float SAME_BEAT = 0.025f, SAME_PERIOD = 0.005f;
static const float VOICE_GONE_S = 8; /* then its silence is no news: it may have no pickup */

void beam_init(beam *self, const rival_model *model, int width) {
    self->model = model;
    self->width = width;
    self->count = 0;
    self->log_evidence = 0;
    for (int i = 0; i < MAX_RIVALS; i++)
        self->rivals[i] = &self->storage[i];
    for (int v = 0; v < VOICE_LANES; v++)
        self->last_heard_s[v] = -INFINITY;
}

void beam_add(beam *self, const bs_song *song, timeline line, float weight) {
    rival *added = self->rivals[self->count++];
    rival_init(added, self->model, song, line);
    added->weight = weight;
}

void beam_copy(beam *self, const beam *other, int width) {
    beam_init(self, other->model, width);
    memcpy(self->last_heard_s, other->last_heard_s, sizeof self->last_heard_s);
    for (; self->count < other->count; self->count++)
        *self->rivals[self->count] = *other->rivals[self->count];
}

rival *beam_keep_only(beam *self, const rival *kept) {
    self->count = 1;
    self->rivals[0] = &self->storage[kept - self->storage];
    self->rivals[0]->weight = 1;
    return self->rivals[0];
}

/* Those worth keeping, best first. */
static int rank(branch *twigs, int count, branch **ranked) {
    float best = -INFINITY;
    for (int i = 0; i < count; i++)
        best = larger(best, twigs[i].log_weight);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (twigs[i].log_weight < best - DROPPED_BELOW_LOG)
            continue;
        int at = kept++;
        for (; at > 0 && ranked[at - 1]->log_weight < twigs[i].log_weight; at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = &twigs[i];
    }
    return kept;
}

/* Leaves the survivors at the front of `ranked`, each with the weight of those that agree. */
static int merge(branch **ranked, int count, int width, double seconds, float *weights) {
    double beats[MAX_RIVALS];
    int kept = 0;
    for (int i = 0; i < count; i++) {
        branch *twig = ranked[i];
        double beat = timeline_beat_at(pulse_line(&twig->parent->pulse), seconds - twig->late_s);
        int twin = 0;
        while (twin < kept &&
               !(fabs(beats[twin] - beat) < SAME_BEAT &&
                 fabsf(ranked[twin]->period_s - twig->period_s) < SAME_PERIOD * twig->period_s))
            twin++;
        if (twin == width)
            continue;
        if (twin == kept) {
            ranked[kept] = twig;
            beats[kept] = beat;
            weights[kept++] = 0;
        }
        weights[twin] += fast_exp(twig->log_weight - ranked[0]->log_weight);
    }
    return kept;
}

/* A rival's first survivor takes over its memory; the others get copies in what is left. */
static void house(beam *self, branch *const *survivors, int count) {
    bool in_use[MAX_RIVALS] = {false};
    for (int i = 0; i < count; i++) {
        ptrdiff_t home = survivors[i]->parent - self->storage;
        self->rivals[i] = in_use[home] ? NULL : survivors[i]->parent;
        in_use[home] = true;
    }
    for (int i = 0, spare = 0; i < count; i++) {
        if (self->rivals[i])
            continue;
        while (in_use[spare])
            spare++;
        self->rivals[i] = &self->storage[spare++];
        *self->rivals[i] = *survivors[i]->parent;
    }
    self->count = count;
}

void beam_hear(beam *self, note played) {
    self->last_heard_s[played.voice] = played.seconds;
    float missable[VOICE_LANES];
    for (int v = 0; v < VOICE_LANES; v++)
        missable[v] = played.seconds - self->last_heard_s[v] < VOICE_GONE_S
                          ? self->model->odds.miss_trust
                          : 0;

    int count = 0;
    for (int i = 0; i < self->count; i++)
        count +=
            rival_branch(self->rivals[i], self->model, played, missable, &self->branches[count]);

    branch *ranked[MAX_BRANCHES];
    float weights[MAX_RIVALS], total = 0;
    count =
        merge(ranked, rank(self->branches, count, ranked), self->width, played.seconds, weights);
    house(self, ranked, count);
    for (int i = 0; i < count; i++)
        total += weights[i];
    self->log_evidence += ranked[0]->log_weight + fast_log(total);
    for (int i = 0; i < count; i++) {
        rival_follow(self->rivals[i], self->model, ranked[i], played);
        self->rivals[i]->weight = weights[i] / total;
    }
}
