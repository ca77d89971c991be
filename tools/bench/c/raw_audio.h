/* The benchmarks' input: a file of interleaved kick and snare samples, float32 at 48 kHz. */
#ifndef BEATSYNC_RAW_AUDIO_H
#define BEATSYNC_RAW_AUDIO_H

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "beatsync.h"

enum { RATE_HZ = 48000, CHANNELS = 2, PERIOD_FRAMES = 128 };

typedef struct {
    const float *samples;
    size_t frames;
} raw_audio;

static inline raw_audio read_raw_audio(const char *path) {
    int file = open(path, O_RDONLY);
    size_t bytes = (size_t)lseek(file, 0, SEEK_END);
    const float *samples = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, file, 0);
    if (samples == MAP_FAILED) {
        perror(path);
        exit(1);
    }
    return (raw_audio){samples, bytes / (CHANNELS * sizeof(float))};
}

static inline bs_core *armed_core(bs_start_mode start, bs_tracker_kind tracker) {
    bs_config config = {.rate_hz = RATE_HZ, .channels = CHANNELS, .lookahead_s = 0.02};
    bs_song song = {.beats_per_bar = 4, .responsiveness = 0.5, .start = start, .tracker = tracker};
    bs_core *core = bs_create(&config, &song);
    bs_queue_command(core, 0, BS_ARM);
    return core;
}

#endif
