/* The public calls: cuts periods into steps, and gives each step's strokes and commands to the
 * transport. */
#include <math.h>
#include <stdlib.h>

#include "inbox.h"
#include "journal.h"
#include "numeric.h"
#include "onset/onset.h"
#include "onset/spectral.h"
#include "origin.h"
#include "song.h"
#include "trackers.h"
#include "transport.h"

static const double PEAK_FALL_DB_PER_S = 20;
static const double REDO_AHEAD_S = 1;  /* no input is stamped this long after its step */
static const float PEAK_FLOOR = 1e-9f; /* keeps a falling peak out of the denormals */

struct bs_core {
    bs_config config;
    int step_frames;
    int64_t step_first_frame;
    int frames_in_step;
    bool step_has_gap;
    float step_samples[2 * ONSET_MAX_STEP_FRAMES];
    float peak[2];
    float peak_fall_per_step;

    onset_detector *onsets;
    spectral_detector spectral;
    void *tracker_state;
    inbox inbox;
    journal journal;
    transport transport;
    event_list events;
};

static bool config_is_valid(const bs_config *config) {
    return config->rate_hz >= BS_MIN_RATE_HZ && config->rate_hz <= BS_MAX_RATE_HZ &&
           (config->channels == 1 || config->channels == 2) && config->lookahead_s >= 0 &&
           config->lookahead_s <= BS_MAX_LOOKAHEAD_MS / 1000.0;
}

bs_core *bs_create(const bs_config *config, const bs_song *song) {
    if (!config_is_valid(config) || !song_is_valid(song))
        return NULL;
    bs_core *core = calloc(1, sizeof *core);
    if (!core)
        return NULL;
    core->config = *config;
    core->step_frames = config->rate_hz < 32000 ? 32 : config->rate_hz < 64000 ? 64 : 128;
    core->peak_fall_per_step =
        (float)pow(10, -PEAK_FALL_DB_PER_S / 20 * core->step_frames / config->rate_hz);
    core->onsets = onset_create(config->rate_hz, config->channels, core->step_frames);
    core->tracker_state = calloc(1, largest_tracker_bytes());
    if (!core->onsets || !core->tracker_state) {
        bs_destroy(core);
        return NULL;
    }
    spectral_init(&core->spectral, config->rate_hz, config->channels, core->step_frames);
    transport_init(&core->transport, song, config->lookahead_s, core->tracker_state, &core->events);
    return core;
}

void bs_destroy(bs_core *core) {
    if (!core)
        return;
    if (core->onsets)
        onset_destroy(core->onsets);
    free(core->tracker_state);
    free(core);
}

static double seconds_at(const bs_core *core, int64_t frame) {
    return (double)frame / core->config.rate_hz;
}

/* NaN and absurd values become silence. */
static void copy_sane_samples(float *restrict to, const float *restrict from, int count) {
    for (int i = 0; i < count; i++)
        to[i] = fabsf(from[i]) <= BS_LOUDEST_SAMPLE ? from[i] : 0;
}

static void measure_peaks(bs_core *core) {
    enum { LANES = 16 }; /* even, so that a lane stays on one channel; the loop vectorises */
    float lanes[LANES] = {0};
    int channels = core->config.channels;
    for (int first = 0; first < core->step_frames * channels; first += LANES)
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = larger(lanes[lane], fabsf(core->step_samples[first + lane]));
    for (int lane = 0; lane < LANES; lane++) {
        float *peak = &core->peak[lane & (channels - 1)];
        *peak = larger(*peak, lanes[lane]);
    }
}

static void enter_origin(bs_core *core) {
    journal_add(&core->journal, (bs_entry){.kind = BS_ENTRY_ORIGIN,
                                           .frame = core->step_first_frame,
                                           .origin = transport_origin(&core->transport)});
}

static double step_end_s(const bs_core *core) {
    return seconds_at(core, core->step_first_frame + core->step_frames);
}

static void act_on(bs_core *core, bs_entry input) {
    bool was_disarmed = core->transport.phase == PHASE_DISARMED;
    if (input.kind == BS_ENTRY_COMMAND)
        transport_command(&core->transport, input.command, input.seconds);
    else if (input.kind == BS_ENTRY_DETECTION)
        transport_detection(&core->transport,
                            spectral_block_at(&input.detection, step_end_s(core),
                                              seconds_at(core, core->step_frames)));
    else
        transport_stroke(&core->transport, (stroke){input.seconds, input.drum, input.strength});
    if (was_disarmed && core->transport.phase == PHASE_DISARMED)
        return;
    if (was_disarmed) /* a first tap does not move the clock, so this is still the state before */
        enter_origin(core);
    input.frame = core->step_first_frame;
    journal_add(&core->journal, input);
}

static bs_entry stroke_entry(stroke played) {
    return (bs_entry){.kind = BS_ENTRY_STROKE,
                      .seconds = played.seconds,
                      .drum = played.drum,
                      .strength = played.strength};
}

/* Two pickups hide nothing, so only a tracker that studies the audio needs their spectrum.
 * Nor does a count, which is played alone. */
static void hear_spectrum(bs_core *core) {
    bool one_input = onset_hears_one_input(core->onsets);
    bool wants_detection = transport_studies_audio(&core->transport) ||
                           (one_input && transport_is_listening(&core->transport));
    bool wants_onsets = one_input && (transport_is_listening(&core->transport) ||
                                      core->transport.phase >= PHASE_CUED);
    if (!wants_detection && !wants_onsets)
        return;
    spectral_findings found =
        spectral_process(&core->spectral, core->step_samples, core->step_first_frame);
    if (wants_onsets && found.has_onset &&
        !onset_follows_a_stroke(core->onsets, found.onset.seconds))
        act_on(core, stroke_entry(found.onset));
    if (wants_detection && found.block)
        act_on(core, (bs_entry){.kind = BS_ENTRY_DETECTION, .detection = *found.block});
}

static void hear_step(bs_core *core) {
    stroke found[ONSET_MAX_STROKES_PER_STEP];
    int count = onset_process(core->onsets, core->step_samples, core->step_first_frame, found);
    for (int i = 0; i < count; i++)
        act_on(core, stroke_entry(found[i]));
    hear_spectrum(core);
    measure_peaks(core);
}

static void finish_step(bs_core *core) {
    for (int channel = 0; channel < 2; channel++)
        core->peak[channel] = larger(core->peak[channel] * core->peak_fall_per_step, PEAK_FLOOR);
    if (!core->step_has_gap)
        hear_step(core);
    double now_s = step_end_s(core);
    for (inbox_item item; inbox_take_due(&core->inbox, now_s, &item);)
        act_on(core, item.input);
    transport_step(&core->transport, now_s);

    core->step_first_frame += core->step_frames;
    core->frames_in_step = 0;
    core->step_has_gap = false;
    if (transport_forget_if_quiet(&core->transport))
        enter_origin(core);
}

size_t bs_process(bs_core *core, const float *samples, size_t frames) {
    int channels = core->config.channels;
    core->events.count = 0;
    for (size_t done = 0; done < frames;) {
        int taken = core->step_frames - core->frames_in_step;
        if ((size_t)taken > frames - done)
            taken = (int)(frames - done);
        if (samples)
            copy_sane_samples(&core->step_samples[core->frames_in_step * channels],
                              &samples[done * (size_t)channels], taken * channels);
        else
            core->step_has_gap = true;
        done += (size_t)taken;
        core->frames_in_step += taken;
        if (core->frames_in_step == core->step_frames)
            finish_step(core);
    }
    return core->events.count;
}

const bs_event *bs_events(const bs_core *core) {
    return core->events.events;
}

static bool input_is_valid(const bs_entry *input) {
    if (input->kind == BS_ENTRY_STROKE)
        return (unsigned)input->drum <= BS_HAT_PEDAL && input->strength >= 0 &&
               input->strength <= 1;
    return input->kind == BS_ENTRY_DETECTION ||
           (input->kind == BS_ENTRY_COMMAND && (unsigned)input->command <= BS_SEGUE);
}

static bool queue(bs_core *core, double due_s, bs_entry input) {
    return input_is_valid(&input) && isfinite(input.seconds) && due_s >= 0 &&
           inbox_put(&core->inbox, (inbox_item){due_s, input});
}

bool bs_queue_stroke(bs_core *core, double seconds, bs_drum drum, float strength) {
    return queue(core, seconds, stroke_entry((stroke){seconds, drum, strength}));
}

bool bs_queue_command(bs_core *core, double seconds, bs_command command) {
    bs_entry input = {.kind = BS_ENTRY_COMMAND, .seconds = seconds, .command = command};
    return command == BS_SEGUE ? bs_redo(core, &input) : queue(core, seconds, input);
}

bool bs_is_in_song(const bs_core *core) {
    return core->transport.phase >= PHASE_CUED;
}

bool bs_set_song(bs_core *core, const bs_song *song) {
    if (!song_is_valid(song) || !transport_set_song(&core->transport, song))
        return false;
    if (core->transport.phase == PHASE_ARMED)
        enter_origin(core);
    return true;
}

void bs_set_sounds(bs_core *core, const bs_sounds *sounds) {
    onset_set_sounds(core->onsets, sounds);
}

bool bs_read_journal(bs_core *core, bs_entry *entry) {
    return journal_take(&core->journal, entry);
}

bool bs_redo(bs_core *core, const bs_entry *entry) {
    if (entry->kind != BS_ENTRY_ORIGIN)
        return entry->seconds < core->transport.now_s + REDO_AHEAD_S && queue(core, 0, *entry);
    if (entry->frame < 0 || entry->frame > INT64_MAX / 2 ||
        !transport_resume(&core->transport, &entry->origin, seconds_at(core, entry->frame)))
        return false;
    core->step_first_frame = entry->frame;
    core->frames_in_step = core->inbox.count = 0;
    return true;
}

bs_status bs_read_status(const bs_core *core) {
    double now_s = seconds_at(core, core->step_first_frame + core->frames_in_step);
    bs_status status = transport_status(&core->transport, now_s);
    status.peak[0] = core->peak[0];
    status.peak[1] = core->peak[1];
    return status;
}
