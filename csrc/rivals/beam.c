#include "beam.h"

#include <math.h>
#include <string.h>

#include "fast_math.h"
#include "numeric.h"

static const float DROPPED_BELOW_LOG = 12;
static const float LIGHTEST_WEIGHT = 1e-20f; /* its log must stay finite */
static const float SAME_BEAT = 0.025f, SAME_PERIOD = 0.005f;
static const float VOICE_GONE_S = 8; /* after this its misses do not count: it may have no pickup */

void beam_init(beam *self, const hypothesis_model *model, int width) {
    self->model = model;
    self->song = NULL;
    self->width = width;
    self->count = 0;
    self->log_evidence = 0;
    for (int v = 0; v < VOICE_LANES; v++)
        self->last_heard_s[v] = -INFINITY;
}

static hypothesis *take_free_storage(beam *self) {
    bool in_use[MAX_HYPOTHESES] = {false};
    for (int i = 0; i < self->count; i++)
        in_use[self->alive[i] - self->storage] = true;
    int spare = 0;
    while (in_use[spare])
        spare++;
    return self->alive[self->count++] = &self->storage[spare];
}

void beam_add(beam *self, const bs_song *song, timeline line, float weight) {
    hypothesis *added = take_free_storage(self);
    hypothesis_init(added, self->model, song, line);
    added->weight = weight;
}

hypothesis *beam_add_copy(beam *self, const hypothesis *other, float weight) {
    hypothesis *added = take_free_storage(self);
    *added = *other;
    added->weight = larger(weight, LIGHTEST_WEIGHT);
    return added;
}

void beam_copy(beam *self, const beam *other, int width) {
    beam_init(self, other->model, width);
    memcpy(self->last_heard_s, other->last_heard_s, sizeof self->last_heard_s);
    for (int i = 0; i < other->count; i++)
        beam_add_copy(self, other->alive[i], other->alive[i]->weight);
}

hypothesis *beam_keep_only(beam *self, const hypothesis *kept) {
    self->count = 1;
    self->alive[0] = &self->storage[kept - self->storage];
    self->alive[0]->weight = 1;
    return self->alive[0];
}

void beam_trim(beam *self, int count) {
    if (self->count > count)
        self->count = count;
}

/* Those worth keeping, best first. */
static int rank(branch *children, int count, branch **ranked) {
    float best = -INFINITY;
    for (int i = 0; i < count; i++)
        best = larger(best, children[i].log_weight);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (children[i].log_weight < best - DROPPED_BELOW_LOG)
            continue;
        int at = kept++;
        for (; at > 0 && ranked[at - 1]->log_weight < children[i].log_weight; at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = &children[i];
    }
    return kept;
}

/* Leaves the survivors at the front of `ranked`, each with the weight of those that agree. */
static int merge(branch **ranked, int count, int width, double seconds, float *weights) {
    double beats[MAX_HYPOTHESES];
    int kept = 0;
    for (int i = 0; i < count; i++) {
        branch *child = ranked[i];
        double beat =
            timeline_beat_at(tempo_filter_line(&child->parent->tempo), seconds - child->late_s);
        int twin = 0;
        while (twin < kept &&
               !(fabs(beats[twin] - beat) < SAME_BEAT &&
                 fabsf(ranked[twin]->period_s - child->period_s) < SAME_PERIOD * child->period_s))
            twin++;
        if (twin == width)
            continue;
        if (twin == kept) {
            ranked[kept] = child;
            beats[kept] = beat;
            weights[kept++] = 0;
        }
        weights[twin] += fast_exp(child->log_weight - ranked[0]->log_weight);
    }
    return kept;
}

/* A parent's first surviving branch reuses its storage. The others get copies in free storage. */
static void assign_storage(beam *self, branch *const *survivors, int count) {
    bool in_use[MAX_HYPOTHESES] = {false};
    for (int i = 0; i < count; i++) {
        ptrdiff_t home = survivors[i]->parent - self->storage;
        self->alive[i] = in_use[home] ? NULL : survivors[i]->parent;
        in_use[home] = true;
    }
    for (int i = 0, spare = 0; i < count; i++) {
        if (self->alive[i])
            continue;
        while (in_use[spare])
            spare++;
        self->alive[i] = &self->storage[spare++];
        *self->alive[i] = *survivors[i]->parent;
    }
    self->count = count;
}

double beam_hear(beam *self, observation played) {
    self->last_heard_s[played.voice] = played.seconds;
    float miss_weights[VOICE_LANES];
    for (int v = 0; v < VOICE_LANES; v++)
        miss_weights[v] = played.seconds - self->last_heard_s[v] < VOICE_GONE_S
                              ? self->model->odds.miss_trust
                              : 0;

    int count = 0;
    for (int i = 0; i < self->count; i++)
        count += hypothesis_branch(self->alive[i], self->model, played, self->song, miss_weights,
                                   &self->branches[count], MAX_BRANCHES / self->count);

    branch *ranked[MAX_BRANCHES];
    float weights[MAX_HYPOTHESES], total = 0;
    count =
        merge(ranked, rank(self->branches, count, ranked), self->width, played.seconds, weights);
    assign_storage(self, ranked, count);
    for (int i = 0; i < count; i++)
        total += weights[i];
    double log_likelihood = ranked[0]->log_weight + fast_log(total);
    self->log_evidence += log_likelihood;
    for (int i = 0; i < count; i++) {
        hypothesis_update(self->alive[i], self->model, ranked[i], played);
        self->alive[i]->weight = weights[i] / total;
    }
    return log_likelihood;
}
