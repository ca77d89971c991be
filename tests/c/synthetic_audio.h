/* Made-up drums, strings and noise, and what the onset detector hears in them. */
#ifndef BEATSYNC_SYNTHETIC_AUDIO_H
#define BEATSYNC_SYNTHETIC_AUDIO_H

#include <math.h>
#include <string.h>

#include "check.h"
#include "numeric.h"
#include "onset/onset.h"

enum { LEFT, RIGHT, MOST_HEARD = 512 };

typedef struct {
    int rate_hz, channels, frames;
    float *samples;
    uint64_t seed;
} audio;

typedef struct {
    int count;
    stroke strokes[MOST_HEARD];
    double reported_s[MOST_HEARD];
} hearing;

/* A ringing head, and a burst of noise from beater, stick or wires. */
typedef struct {
    double tone_hz, tone, ring_s, rattle, rattle_s;
} voice;

static const voice KICK = {60, 1, 0.04, 0.15, 0.003};
static const voice SNARE = {220, 0.7, 0.03, 0.4, 0.025};

static inline audio silence(int rate_hz, int channels, double seconds) {
    int frames = (int)(seconds * rate_hz);
    float *samples = calloc((size_t)(frames * channels), sizeof *samples);
    CHECK(samples);
    return (audio){rate_hz, channels, frames, samples, 1};
}

static inline void add_sample(audio *take, int channel, int frame, double value) {
    if (frame < take->frames)
        take->samples[frame * take->channels + channel] += (float)value;
}

static inline int frame_at(const audio *take, double seconds) {
    return (int)lround(seconds * take->rate_hz);
}

/* The same moment gives the same noise, so a stroke can be put on both inputs. */
static inline void play(audio *take, int channel, voice sound, double at_s, double level) {
    int first = frame_at(take, at_s);
    uint64_t seed = (uint64_t)first;
    for (int frame = 0; frame < frame_at(take, 10 * sound.ring_s); frame++) {
        double age_s = (double)frame / take->rate_hz;
        double tone = sound.tone * sin(2 * PI * sound.tone_hz * age_s) * exp(-age_s / sound.ring_s);
        double rattle = sound.rattle * random_between(&seed, -1, 1) * exp(-age_s / sound.rattle_s);
        add_sample(take, channel, first + frame, level * (tone + rattle));
    }
}

/* Noise, tilted towards the treble by taking differences. */
static inline void play_hi_hat(audio *take, int channel, double at_s, double level) {
    double last = 0;
    for (int frame = 0; frame < frame_at(take, 0.2); frame++) {
        double next = random_between(&take->seed, -1, 1) * exp(-frame / (0.02 * take->rate_hz));
        add_sample(take, channel, frame_at(take, at_s) + frame, level * (next - last) / 2);
        last = next;
    }
}

/* A Karplus-Strong string that rings until it is next plucked. */
static inline void pluck(audio *take, double pitch_hz, double at_s, double for_s, double level) {
    int period = (int)(take->rate_hz / pitch_hz), frames = frame_at(take, for_s);
    double string[4096], smooth = 0, kept_per_cycle = pow(0.1, 1 / pitch_hz); /* 20 dB a second */
    for (int index = 0; index < period; index++)
        string[index] = smooth += 0.3 * (random_between(&take->seed, -1, 1) - smooth);
    for (int frame = 0; frame < frames; frame++) {
        double *here = &string[frame % period];
        double damping = fmin(1, (frames - frame) / (0.005 * take->rate_hz));
        add_sample(take, LEFT, frame_at(take, at_s) + frame, level * damping * *here);
        smooth += 0.4 * (*here - smooth);
        *here = kept_per_cycle * smooth;
    }
}

static inline void add_hiss(audio *take, double from_s, double level) {
    for (int frame = frame_at(take, from_s); frame < take->frames; frame++)
        for (int channel = 0; channel < take->channels; channel++)
            add_sample(take, channel, frame, random_between(&take->seed, -level, level));
}

/* A sawtooth, so every harmonic is there, on top of a standing offset. */
static inline void add_hum(audio *take, double mains_hz, double level, double offset) {
    for (int frame = 0; frame < take->frames; frame++) {
        double wave = 2 * fmod(0.9 + mains_hz * frame / take->rate_hz, 1) - 1;
        for (int channel = 0; channel < take->channels; channel++)
            add_sample(take, channel, frame, offset + level * wave);
    }
}

static inline int step_frames_at(int rate_hz) {
    return rate_hz < 32000 ? 32 : rate_hz < 64000 ? 64 : 128;
}

/* Clips the take as a converter would, and frees it. Frames in [lost_from_s, lost_to_s) are lost.
 */
static inline hearing hear_from(audio take, int64_t first_frame, double lost_from_s,
                                double lost_to_s) {
    int step = step_frames_at(take.rate_hz);
    onset_detector *detector = onset_create(take.rate_hz, take.channels, step);
    CHECK(detector);
    for (int index = 0; index < take.frames * take.channels; index++)
        take.samples[index] = (float)clamp(take.samples[index], -1, 1);
    hearing heard = {0};
    for (int frame = 0; frame + step <= take.frames; frame += step) {
        if (frame >= frame_at(&take, lost_from_s) && frame < frame_at(&take, lost_to_s))
            continue;
        CHECK(heard.count + ONSET_MAX_STROKES_PER_STEP <= MOST_HEARD);
        int count = onset_process(detector, &take.samples[frame * take.channels],
                                  first_frame + frame, &heard.strokes[heard.count]);
        while (count-- > 0)
            heard.reported_s[heard.count++] = (double)(first_frame + frame + step) / take.rate_hz;
    }
    onset_destroy(detector);
    free(take.samples);
    return heard;
}

static inline hearing hear(audio take) {
    return hear_from(take, 0, 0, 0);
}

/* The index of the one stroke on this drum within a millisecond of `seconds`, or -1. */
static inline int index_of(const hearing *heard, bs_drum name, double seconds) {
    for (int index = 0; index < heard->count; index++)
        if (heard->strokes[index].drum == name &&
            fabs(heard->strokes[index].seconds - seconds) < 0.001)
            return index;
    return -1;
}

static inline bool has(const hearing *heard, bs_drum name, double seconds) {
    return index_of(heard, name, seconds) >= 0;
}

static inline float strength_of(const hearing *heard, bs_drum name, double seconds) {
    CHECK(has(heard, name, seconds));
    return heard->strokes[index_of(heard, name, seconds)].strength;
}

#endif
