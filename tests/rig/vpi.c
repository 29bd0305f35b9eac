// An emulated Raspberry Pi, preloaded into unmodified programs by ./vpi.
// It records what would reach the data pin in /dev/.board/wire, or in the file named by VPI_WIRE.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define REAL(name) ({ static __typeof__(&name) real; real ?: (real = dlsym(RTLD_NEXT, #name)); })

// Shared by every process on the board. machine.py has the same layout.
struct hardware {
    double core_hz, core_min_hz, core_max_hz, oscillator_hz;
    uint64_t pio_unknown_calls;
    uint32_t peripherals, bufsiz, spi_fails, spi_idle_ticks, instant, dma_fails, allocations, frees;
    uint32_t pio_taken_machines, pio_taken_slots, pio_no_dma, pio_stalls, pio_returns_late;
    uint32_t pio_routed, pio_outputs, pio_levels, taken_lines, gpio_fails, denied_errno;
    struct { uint32_t hz, mode; } buses[64];
    uint16_t pio_code[32];
    char denied_path[64], booted_with[256];
};

// The wire file is a run of these, each followed by `length` bytes. SPI bytes go out high bit
// first. PWM and PCM are little-endian words, high bit first; PWM's two channels alternate.
// For PIO see pio.py. A GPIO line's byte is its new level.
enum { SPI, PWM, PCM, PIO, LINE };
struct record { uint32_t kind, length; double start, hz; uint32_t torn, port; };

static void *map(const char *path, size_t size) {
    int fd = REAL(open)(path, O_RDWR);
    void *memory = mmap(0, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (memory == MAP_FAILED) { perror(path); abort(); }
    close(fd);
    return memory;
}

static struct hardware *board(void) {
    static struct hardware *shared;
    return shared ?: (shared = map("/dev/.board/hardware", sizeof *shared));
}

static int fail(int number) { errno = number; return -1; }
static int starts(const char *text, const char *head) { return !strncmp(text, head, strlen(head)); }

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static struct timespec moment(double s) { return (struct timespec){s, (s - (time_t)s) * 1e9}; }

static void sleep_until(double s) {
    struct timespec t = moment(s);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, 0) == EINTR) {}
}

static void record_two(struct record r, const void *head, size_t head_length, const void *data) {
    const char *path = getenv("VPI_WIRE") ?: "/dev/.board/wire";
    int fd = REAL(open)(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    struct iovec parts[] = {
        {&r, sizeof r}, {(void *)head, head_length}, {(void *)data, r.length - head_length}};
    if (writev(fd, parts, COUNT(parts)) < 0) perror(path);
    close(fd);
}

static void record(struct record r, const void *data) { record_two(r, 0, 0, data); }

// Files that describe the machine are read from /dev/.board/root.

static const char *moved(const char *path, char *buffer) {
    static const char *const faked[] = {
        "/.dockerenv", "/boot/", "/proc/cpuinfo", "/proc/device-tree", "/proc/modules",
        "/proc/sys/kernel/osrelease", "/sys/firmware/devicetree", "/sys/module/spidev",
        "/sys/module/snd_bcm2835", "/sys/bus/i2c/",
    };
    for (unsigned i = 0; i < COUNT(faked); i++)
        if (starts(path, faked[i])) {
            snprintf(buffer, 512, "/dev/.board/root%s", path);
            return buffer;
        }
    return path;
}
#define MOVED(path) moved(path, (char[512]){0})

// Descriptors that were once a spidev, so that other writes cost nothing extra.
static char was_spi[4096];

static int open_on_board(const char *path, int flags, va_list more) {
    int spi = starts(path, "/dev/spidev");
    if (starts(path, "/dev/") && !strcmp(path, board()->denied_path))
        return fail(board()->denied_errno);
    int fd = REAL(open64)(MOVED(path), flags, va_arg(more, int));
    if ((unsigned)fd < COUNT(was_spi)) was_spi[fd] = spi;
    return fd;
}
#define OPEN(name) int name(const char *path, int flags, ...) { \
    va_list more; va_start(more, flags); \
    int fd = open_on_board(path, flags, more); \
    va_end(more); return fd; }
OPEN(open)
OPEN(open64)
FILE *fopen(const char *path, const char *mode) { return REAL(fopen)(MOVED(path), mode); }
FILE *fopen64(const char *path, const char *mode) { return REAL(fopen64)(MOVED(path), mode); }
int stat64(const char *path, struct stat64 *out) { return REAL(stat64)(MOVED(path), out); }
int access(const char *path, int mode) { return REAL(access)(MOVED(path), mode); }

static const char *path_of(int fd, char out[64]) {
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    ssize_t length = readlink(link, out, 63);
    out[length < 0 ? 0 : length] = 0;
    return out;
}

// spidev. The kernel picks an even divisor, rounded up, for the core clock's top speed.
// A device keeps the speed that any program last gave it.

static int bus_of(int fd) {
    char path[64];
    if ((unsigned)fd >= COUNT(was_spi) || !was_spi[fd]) return -1;
    return starts(path_of(fd, path), "/dev/spidev") ? atoi(path + 11) % (int)COUNT(board()->buses) : -1;
}

static int spi_send(int bus, const void *data, size_t length, uint32_t asked_hz) {
    if (board()->spi_fails) return fail(EIO);
    if (length > board()->bufsiz) return fail(EMSGSIZE);
    if (board()->instant) return length;
    asked_hz = asked_hz ?: board()->buses[bus].hz ?: 125000000;
    uint32_t divisor = ((uint32_t)board()->core_max_hz + asked_hz - 1) / asked_hz;
    double hz = board()->core_hz / (divisor + divisor % 2), start = now();
    record((struct record){SPI, length, start, hz, 0, bus}, data);
    sleep_until(start + length * (8 + board()->spi_idle_ticks) / hz);
    return length;
}

static int spi_message(int bus, struct spi_ioc_transfer *parts, size_t count) {
    size_t total = 0, aligned = 0;
    for (size_t i = 0; i < count; i++) total += parts[i].len, aligned += (parts[i].len + 127) & ~127;
    if (aligned > board()->bufsiz) return fail(EMSGSIZE);
    for (struct spi_ioc_transfer *t = parts; t < parts + count; t++) {
        if (spi_send(bus, (void *)(uintptr_t)t->tx_buf, t->len, t->speed_hz) < 0) return -1;
        if (t->rx_buf) memset((void *)(uintptr_t)t->rx_buf, 0, t->len);
    }
    return total;
}

static int spi_ioctl(int bus, uint32_t request, void *arg) {
    switch (request) {
    case SPI_IOC_WR_MAX_SPEED_HZ: board()->buses[bus].hz = *(uint32_t *)arg; return 0;
    case SPI_IOC_RD_MAX_SPEED_HZ: *(uint32_t *)arg = board()->buses[bus].hz ?: 125000000; return 0;
    case SPI_IOC_WR_MODE: board()->buses[bus].mode = *(uint8_t *)arg; return 0;
    case SPI_IOC_RD_MODE: *(uint8_t *)arg = board()->buses[bus].mode; return 0;
    case SPI_IOC_WR_MODE32: board()->buses[bus].mode = *(uint32_t *)arg; return 0;
    case SPI_IOC_RD_MODE32: *(uint32_t *)arg = board()->buses[bus].mode; return 0;
    case SPI_IOC_RD_BITS_PER_WORD: *(uint8_t *)arg = 8; return 0;
    case SPI_IOC_RD_LSB_FIRST: *(uint8_t *)arg = 0; return 0;
    }
    if (_IOC_NR(request)) return 0;
    return spi_message(bus, arg, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}

ssize_t write(int fd, const void *data, size_t length) {
    int bus = bus_of(fd);
    return bus < 0 ? REAL(write)(fd, data, length) : spi_send(bus, data, length, 0);
}

// PWM and PCM. /dev/mem is a sparse file, and a thread plays the clock manager and the DMA
// engine for the memory that this process got from the mailbox.

enum { DMA_ACTIVE = 1, DMA_END = 2, DMA_ERROR = 1 << 8, CLOCK_ON = 0x10, CLOCK_BUSY = 0x80 };
enum { ALLOCATION = 0x40000 };
static uint8_t *ram, sent[ALLOCATION];
static volatile uint32_t own_block;
static volatile double last_idle;
static sem_t nudge;

static uint32_t *at(uint32_t bus_address) { return (uint32_t *)(ram + (bus_address & 0x3fffffff)); }
static volatile uint32_t *reg(uint32_t at) { return (uint32_t *)(ram + board()->peripherals + at); }
static volatile uint32_t *clock_of(int kind) { return reg(kind == PWM ? 0x1010a0 : 0x101098); }
static volatile uint32_t *dma_of(int channel) { return reg(0x7000 + channel * 0x100); }

static int running_channel(void) {
    for (int channel = 0; channel < 15; channel++)
        if (dma_of(channel)[0] & DMA_ACTIVE && dma_of(channel)[1] == own_block) return channel;
    return -1;
}

static void transfer(int channel) {
    uint32_t *block = at(own_block), length = block[3];
    int kind = block[2] >> 12 == 0x7e20c ? PWM : PCM;
    double hz = board()->oscillator_hz / (clock_of(kind)[1] >> 12 & 0xfff), start = last_idle;
    sleep_until(start + length * (kind == PWM ? 4 : 8) / hz);
    int failed = board()->dma_fails, torn = memcmp(sent, at(block[1]), length) != 0;
    if (!failed) record((struct record){kind, length, start, hz, torn, channel}, sent);
    dma_of(channel)[0] = failed ? DMA_ERROR : DMA_END;
}

static void *peripherals(void *unused) {
    for (;;) {
        for (int kind = PWM; kind <= PCM; kind++) {
            uint32_t control = *clock_of(kind);
            if (control & CLOCK_ON)
                __sync_bool_compare_and_swap(clock_of(kind), control, control | CLOCK_BUSY);
        }
        __sync_fetch_and_or(reg(0x203000), 1 << 21);  // PCM's FIFO is empty.
        int channel = running_channel();
        if (channel >= 0) transfer(channel);
        struct timespec next = moment(now() + (now() < last_idle + 1e-3 ? 50e-6 : 10e-3));
        sem_clockwait(&nudge, CLOCK_MONOTONIC, &next);
    }
    return unused;
}

// A store to a register cannot be trapped, but rpi-ws281x pauses just before each one that
// matters. That wakes the thread, and fixes a transfer's start and bytes however late it runs.
int usleep(useconds_t microseconds) {
    int result = REAL(usleep)(microseconds);
    if (own_block && running_channel() < 0) {
        uint32_t *block = at(own_block);
        memcpy(sent, at(block[1]), block[3] % ALLOCATION);
        last_idle = now();
        sem_post(&nudge);
    }
    return result;
}

// Answers "get_config NAME" from the lines that the board booted with.
static void command(char *text) {
    char key[80];
    snprintf(key, sizeof key, "\n%.64s=", text + strlen("get_config "));
    const char *line = strstr(board()->booted_with, key);
    sprintf(text, "%s%d", key + 1, line ? atoi(line + strlen(key)) : 0);
}

static int mailbox(uint32_t *message, int commands_only) {
    uint32_t *value = message + 5;
    if (commands_only && message[2] != 0x30080) return fail(EPERM);
    switch (message[2]) {
    case 0x30080: command((char *)(value + 1)); break;
    case 0x3000c: *value = __sync_add_and_fetch(&board()->allocations, 1); break;
    case 0x3000f: __sync_add_and_fetch(&board()->frees, 1); break;
    case 0x3000d: {
        int first = !ram;
        pthread_t thread;
        if (first) ram = map("/dev/.board/ram", 1ull << 32), sem_init(&nudge, 0, 0);
        *value = own_block = 0xc1000000 + *value % 1024 * ALLOCATION;
        if (first) pthread_create(&thread, 0, peripherals, 0);
        break;
    }
    case 0x30002: value[1] = board()->core_hz; break;
    case 0x30004: value[1] = board()->core_max_hz; break;
    case 0x30007: value[1] = board()->core_min_hz; break;
    }
    message[1] = 0x80000000;
    return 0;
}

#include "vpi_pio.c"
#include "vpi_gpio.c"

int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *arg = va_arg(more, void *);
    va_end(more);
    char path[64];
    int bus = _IOC_TYPE(request) == SPI_IOC_MAGIC ? bus_of(fd) : -1;
    if (bus >= 0) return spi_ioctl(bus, request, arg);
    if (_IOC_TYPE(request) == 100 && starts(path_of(fd, path), "/dev/vcio"))
        return mailbox(arg, path[strlen("/dev/vcio")]);
    if (_IOC_TYPE(request) == 102 && starts(path_of(fd, path), "/dev/pio0"))
        return pio_ioctl(fd, request, arg);
    if (_IOC_TYPE(request) == 0xb4) return gpio_ioctl(fd, request, arg);
    return REAL(ioctl)(fd, request, arg);
}
