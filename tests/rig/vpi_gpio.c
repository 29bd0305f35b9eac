// The GPIO character device, for one output line at a time. Part of vpi.c.
// A chip's node holds its label. A line is a lock on a byte, so it ends with its descriptor.
#include <linux/gpio.h>

static struct { uint32_t gpio; int active_low; } lines[COUNT(was_spi)];

static void drive(int fd, int active) {
    uint8_t level = active != lines[fd].active_low;
    record((struct record){LINE, 1, now(), 0, 0, lines[fd].gpio}, &level);
}

static int request_line(const char *label, struct gpio_v2_line_request *request) {
    uint32_t gpio = request->offsets[0];
    uint64_t flags = request->config.flags;
    if (request->num_lines != 1 || !(flags & GPIO_V2_LINE_FLAG_OUTPUT) || request->config.num_attrs ||
        !starts(label, "pinctrl-"))
        return fail(EINVAL);
    int fd = REAL(open)("/dev/.board/lines", O_RDWR | O_CLOEXEC);
    if (board()->taken_lines >> gpio & 1 || lock_byte(fd, F_OFD_SETLK, F_WRLCK, gpio) < 0)
        return close(fd), fail(EBUSY);
    lines[fd].gpio = gpio;
    lines[fd].active_low = !!(flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW);
    drive(request->fd = fd, 0);
    return 0;
}

static int gpio_ioctl(int fd, uint32_t request, void *arg) {
    struct gpiochip_info info = {.lines = 54};
    struct gpio_v2_line_values *values = arg;
    if (pread(fd, info.label, sizeof info.label - 1, 0) < 0) return -1;
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL: memcpy(arg, &info, sizeof info); return 0;
    case GPIO_V2_GET_LINE_IOCTL: return request_line(info.label, arg);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        if (board()->gpio_fails) return fail(EIO);
        if (values->mask & 1) drive(fd, values->bits & 1);
        return 0;
    }
    return fail(EINVAL);
}
