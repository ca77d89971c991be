/* An alsa-lib control plugin with the gain controls of three HATs, so that tests reach them through
 * the real pyalsaaudio and ALSA mixer. Values last as long as the library stays loaded. */
#include <alsa/asoundlib.h>
#include <alsa/control_external.h>

enum { PGA_STEPS = 105, MOST_CONTROLS = 2 };

typedef struct {
    const char *hat, *name;
    long steps;
    unsigned scale[4]; /* none for a list of choices */
    long values[2];
} control;

static control CONTROLS[] = {
    {"hifiberry_pro", "PGA Gain Left", PGA_STEPS, {0}, {24}},
    {"hifiberry_pro", "PGA Gain Right", PGA_STEPS, {0}, {24}},
    {"injector", "Capture Volume", 32, {SND_CTL_TLVT_DB_SCALE, 8, (unsigned)-3450, 150}, {23, 23}},
    {"codec_zero", "Aux Volume", 47, {SND_CTL_TLVT_DB_SCALE, 8, (unsigned)-5400, 150}, {36, 36}},
    {"no_gain", "Line Playback Volume", 9, {SND_CTL_TLVT_DB_SCALE, 8, 0, 100}, {0, 0}},
};

typedef struct {
    snd_ctl_ext_t ext;
    control *controls[MOST_CONTROLS];
    int count;
} card;

static control *control_of(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key) {
    return ((card *)ext)->controls[key];
}

static int count(snd_ctl_ext_t *ext) {
    return ((card *)ext)->count;
}

static int list(snd_ctl_ext_t *ext, unsigned offset, snd_ctl_elem_id_t *id) {
    snd_ctl_elem_id_set_interface(id, SND_CTL_ELEM_IFACE_MIXER);
    snd_ctl_elem_id_set_name(id, control_of(ext, offset)->name);
    return 0;
}

static snd_ctl_ext_key_t find(snd_ctl_ext_t *ext, const snd_ctl_elem_id_t *id) {
    for (int key = 0; key < count(ext); key++)
        if (!strcmp(control_of(ext, key)->name, snd_ctl_elem_id_get_name(id)))
            return key;
    return SND_CTL_EXT_KEY_NOT_FOUND;
}

static int describe(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int *type, unsigned *access,
                    unsigned *channels) {
    int is_volume = control_of(ext, key)->scale[0] != 0;
    *type = is_volume ? SND_CTL_ELEM_TYPE_INTEGER : SND_CTL_ELEM_TYPE_ENUMERATED;
    *access = SND_CTL_EXT_ACCESS_READWRITE;
    if (is_volume)
        *access |= SND_CTL_EXT_ACCESS_TLV_READ | SND_CTL_EXT_ACCESS_TLV_CALLBACK;
    *channels = is_volume ? 2 : 1;
    return 0;
}

static int range(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *min, long *max, long *step) {
    *min = *step = 0;
    *max = control_of(ext, key)->steps - 1;
    return 0;
}

static int scale(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int operation, unsigned id,
                 unsigned *tlv, unsigned size) {
    memcpy(tlv, control_of(ext, key)->scale, sizeof CONTROLS->scale);
    return 0;
}

static int read_volume(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
    memcpy(values, control_of(ext, key)->values, sizeof CONTROLS->values);
    return 0;
}

static int write_volume(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *values) {
    memcpy(control_of(ext, key)->values, values, sizeof CONTROLS->values);
    return 0;
}

static int count_choices(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, unsigned *choices) {
    *choices = PGA_STEPS;
    return 0;
}

static int name_choice(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, unsigned choice, char *name,
                       size_t size) {
    snprintf(name, size, "%.1fdB", choice / 2.0 - 12);
    return 0;
}

static int read_choice(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, unsigned *choice) {
    *choice = control_of(ext, key)->values[0];
    return 0;
}

static int write_choice(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, unsigned *choice) {
    control_of(ext, key)->values[0] = *choice;
    return 0;
}

static int no_event(snd_ctl_ext_t *ext, snd_ctl_elem_id_t *id, unsigned *mask) {
    return -EAGAIN;
}

static void release(snd_ctl_ext_t *ext) {
    free(ext);
}

static const snd_ctl_ext_callback_t CALLBACKS = {
    .close = release,
    .elem_count = count,
    .elem_list = list,
    .find_elem = find,
    .get_attribute = describe,
    .get_integer_info = range,
    .read_integer = read_volume,
    .write_integer = write_volume,
    .get_enumerated_info = count_choices,
    .get_enumerated_name = name_choice,
    .read_enumerated = read_choice,
    .write_enumerated = write_choice,
    .read_event = no_event,
};

SND_CTL_PLUGIN_DEFINE_FUNC(fake) {
    card *self = calloc(1, sizeof *self);
    self->ext = (snd_ctl_ext_t){
        .version = SND_CTL_EXT_VERSION, .poll_fd = -1, .callback = &CALLBACKS, .tlv.c = scale};
    for (size_t i = 0; i < sizeof CONTROLS / sizeof *CONTROLS; i++)
        if (!strcmp(CONTROLS[i].hat, name))
            self->controls[self->count++] = &CONTROLS[i];
    int error = snd_ctl_ext_create(&self->ext, name, mode);
    *handlep = self->ext.handle;
    return error;
}

SND_CTL_PLUGIN_SYMBOL(fake);
