/* What is wired to a Pi's header, for a guest that has none: 28 GPIO lines with edge interrupts,
 * and I2C bus 1 with an SSD1306 that remembers its last picture. Debian's kernel has no gpio-sim,
 * and its i2c-stub cannot take the plain I2C transfers that luma makes.
 *
 * /sys/module/pedalboard/parameters/grounded  one bit for each line whose switch is down
 * /sys/kernel/debug/oled                      the picture, as the SSD1306 stores it
 */
#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/module.h>

enum { LINES = 28, OLED_ADDRESS = 0x3c, OLED_DATA = 0x40, OLED_BYTES = 128 * 64 / 8 };

static unsigned long grounded;
static u8 picture[OLED_BYTES];
static struct debugfs_blob_wrapper picture_file = {picture, sizeof picture};

static int level(struct gpio_chip *chip, unsigned line) { return !test_bit(line, &grounded); }
static int make_input(struct gpio_chip *chip, unsigned line) { return 0; }
static int direction(struct gpio_chip *chip, unsigned line) { return GPIO_LINE_DIRECTION_IN; }
static int accept_any_edge(struct irq_data *data, unsigned type) { return 0; }
static void leave_unmasked(struct irq_data *data) {}

static const struct irq_chip edges = {
    .name = "pedalboard",
    .irq_mask = leave_unmasked,
    .irq_unmask = leave_unmasked,
    .irq_set_type = accept_any_edge,
    .flags = IRQCHIP_IMMUTABLE,
};

static struct gpio_chip header = {
    .label = "pinctrl-bcm2711",
    .base = -1,
    .ngpio = LINES,
    .get = level,
    .get_direction = direction,
    .direction_input = make_input,
    .irq = {.chip = (struct irq_chip *)&edges, .handler = handle_simple_irq},
};

static int set_grounded(const char *text, const struct kernel_param *parameter) {
    unsigned long before = grounded, line;
    int error = param_set_ulong(text, parameter);
    unsigned long changed = before ^ grounded;
    for_each_set_bit(line, &changed, LINES) generic_handle_domain_irq_safe(header.irq.domain, line);
    return error;
}
module_param_call(grounded, set_grounded, param_get_ulong, &grounded, 0644);

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count) {
    for (struct i2c_msg *each = messages; each < messages + count; each++) {
        if (each->addr != OLED_ADDRESS) return -ENXIO;
        if (each->len == 1 + OLED_BYTES && each->buf[0] == OLED_DATA)
            memcpy(picture, each->buf + 1, OLED_BYTES);
    }
    return count;
}

static u32 abilities(struct i2c_adapter *adapter) { return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL; }

static const struct i2c_algorithm wire = {.master_xfer = transfer, .functionality = abilities};
static struct i2c_adapter bus = {.name = "pedalboard", .nr = 1, .algo = &wire};

static int __init plug_in(void) {
    debugfs_create_blob("oled", 0400, NULL, &picture_file);
    return gpiochip_add_data(&header, NULL) ?: i2c_add_numbered_adapter(&bus);
}
module_init(plug_in);
MODULE_DESCRIPTION("Footswitches and an OLED");
MODULE_LICENSE("Dual MIT/GPL");
