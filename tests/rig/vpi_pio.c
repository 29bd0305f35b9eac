// /dev/pio0 of a Pi 5, as the kernel's rp1-pio driver and its firmware answer. Part of vpi.c.
// It only times a transfer; pio.py plays the record to see what each pin does.

// Claims are locks on far bytes of the device, so they end with their descriptor, as real ones do.
enum { MACHINE_LOCKS = 1000, SLOT_LOCKS = 2000, PROGRAM_LOCK = 3000 };
enum { PIO_HZ = 200000000, PIO_FUNCTION = 7, ANYWHERE = 0xffff };

// Recorded in front of each transfer's data. pio.py has the same layout.
struct setup { uint16_t code[32]; uint32_t pc, clkdiv, execctrl, shiftctrl, pinctrl, driven; };

static struct machine {
    struct setup setup;
    int fd, enabled, stalled;
    uint32_t buffer;
    double fifo_empty_at, idle_at;
} machines[4];

static int lock_byte(int fd, int command, int type, int at) {
    struct flock64 lock = {.l_type = type, .l_start = at, .l_len = 1};
    return fcntl64(fd, command, &lock) ? -1 : lock.l_type;
}

static int pio_claim(int fd) {
    for (int number = 0; number < 4; number++)
        if (!(board()->pio_taken_machines >> number & 1) &&
            lock_byte(fd, F_OFD_SETLK, F_WRLCK, MACHINE_LOCKS + number) >= 0) {
            machines[number] = (struct machine){.fd = fd};
            return number;
        }
    return fail(EPERM);
}

// A program that is there already is shared; another goes as high as it fits, its jumps with it.
static int pio_add_program(int fd, int count, const uint16_t *code) {
    uint32_t used = board()->pio_taken_slots;
    int found = -1, shared = 0;
    lock_byte(fd, F_OFD_SETLKW, F_WRLCK, PROGRAM_LOCK);
    for (int slot = 0; slot < 32; slot++)
        used |= (uint32_t)(lock_byte(fd, F_OFD_GETLK, F_WRLCK, SLOT_LOCKS + slot) != F_UNLCK) << slot;
    for (int at = 0; at + count <= 32 && !shared; at++) {
        uint32_t mask = ((1ull << count) - 1) << at;
        shared = (used & ~board()->pio_taken_slots & mask) == mask;
        for (int i = 0; i < count; i++)
            shared &= board()->pio_code[at + i] == code[i] + (code[i] >> 13 ? 0 : at);
        if (shared || !(used & mask)) found = at;
    }
    for (int i = 0; found >= 0 && i < count; i++) {
        board()->pio_code[found + i] = code[i] + (code[i] >> 13 ? 0 : found);
        lock_byte(fd, F_OFD_SETLK, F_RDLCK, SLOT_LOCKS + found + i);
    }
    lock_byte(fd, F_OFD_SETLK, F_UNLCK, PROGRAM_LOCK);
    return found < 0 ? fail(EPERM) : found;
}

// Count a transfer's cycles, to its last read and to its end. A counted loop takes one step,
// so that this costs the process under test next to nothing.
static void pio_count(const struct setup *s, const uint32_t *words, uint64_t bits, double cycles[2]) {
    enum { JMP = 0, OUT = 3, X_LOOP = 2, Y_LOOP = 4 };
    uint64_t taken = 0, registers[8] = {0};
    double cycle = 0;
    for (uint32_t pc = s->pc, steps = 0; steps < 1000; steps++) {
        uint16_t op = s->code[pc];
        uint32_t target = op >> 5 & 7, low = op & 31;
        if (op >> 13 == OUT) {
            if (taken >= bits) break;
            registers[target] = words[taken / 32] >> taken % 32 & ((1ull << (low ?: 32)) - 1);
            taken += low ?: 32;
            cycles[0] = cycle;
        }
        cycle += 1 + (op >> 8 & 31);
        if (op >> 13 == JMP && (target == X_LOOP || target == Y_LOOP))
            for (uint32_t at = low; at <= pc; at++) {
                cycle += registers[target / 2] * (1 + (s->code[at] >> 8 & 31));
                if (s->code[at] >> 13 == OUT) taken += registers[target / 2] * (s->code[at] & 31 ?: 32);
            }
        pc = pc == (s->execctrl >> 12 & 31) ? s->execctrl >> 7 & 31 : pc + 1;
    }
    cycles[1] = cycle;
}

static void pio_record(struct machine *m, double start, int torn, const void *data, uint32_t length) {
    memcpy(m->setup.code, board()->pio_code, sizeof m->setup.code);
    m->setup.driven = board()->pio_outputs & board()->pio_routed;
    struct record r = {PIO, sizeof m->setup + length, start, PIO_HZ, torn, m - machines};
    record_two(r, &m->setup, sizeof m->setup, data);
}

static int pio_send(struct machine *m, const void *data, uint32_t length) {
    if (!m->buffer || !length || length % 4) return fail(EINVAL);
    if (m->stalled) pause();  // Newer drivers wait for the buffer without a limit.
    if (board()->pio_stalls || !m->enabled) {
        if (board()->pio_returns_late) return fail(ETIMEDOUT);
        return m->stalled = 1, 0;
    }
    if (board()->instant) return 0;
    sleep_until(m->fifo_empty_at);
    double cycles[2] = {0}, cycle_s = m->setup.clkdiv / 65536.0 / PIO_HZ, start = now();
    if (start < m->idle_at) start = m->idle_at;
    pio_record(m, start, length > m->buffer, data, length);
    pio_count(&m->setup, data, length * 8ull, cycles);
    m->fifo_empty_at = start + cycles[0] * cycle_s;
    m->idle_at = start + cycles[1] * cycle_s;
    if (board()->pio_returns_late) sleep_until(m->fifo_empty_at);
    return 0;
}

static void pio_enable(struct machine *m, int enabled) {
    if (!enabled && now() < m->fifo_empty_at) pio_record(m, now(), 1, 0, 0);
    if (!enabled && m->stalled) board()->pio_levels |= board()->pio_outputs;  // At worst.
    m->enabled = enabled;
}

static void masked(uint32_t *bits, uint32_t values, uint32_t mask) {
    __sync_fetch_and_and(bits, ~mask | values);
    __sync_fetch_and_or(bits, values & mask);
}

static int pio_ioctl(int fd, uint32_t request, void *arg) {
    static const uint8_t sizes[256] = {
        8, 8 + sizeof(void *), 8 + sizeof(void *), 12, [11] = 68, [20] = 2, [30] = 20,
        [35] = 12, 12, 4, [44] = 8, [51] = 4,
    };
    uint32_t call = _IOC_NR(request), *words = arg;
    uint16_t *halves = arg;
    if (!sizes[call] || board()->pio_unknown_calls >> call & 1) return fail(EOPNOTSUPP);
    if (_IOC_SIZE(request) != sizes[call]) return fail(EINVAL);
    switch (call) {
    case 11: return halves[1] == ANYWHERE ? pio_add_program(fd, halves[0], halves + 2) : fail(EINVAL);
    case 20: {
        int number = halves[0] ? fail(EINVAL) : pio_claim(fd);
        if (number > 0) memset(arg, 0, number);  // A result is also a length to copy back.
        return number;
    }
    case 37:
        for (int number = 0; number < 4; number++)
            if (halves[0] >> number & 1) pio_enable(&machines[number], halves[1] & 255);
        return 0;
    case 51:
        masked(&board()->pio_routed, halves[1] == PIO_FUNCTION ? ~0 : 0, 1 << halves[0]);
        return 0;
    }
    struct machine *m = &machines[halves[0] & 3];
    if (halves[0] > 3 || m->fd != fd || (call < 4 && halves[1])) return fail(EINVAL);
    switch (call) {
    case 0: case 3:
        if (board()->pio_no_dma) return fail(ENODEV);
        m->buffer = call ? words[1] : halves[2];
        return m->buffer % 4 ? fail(EINVAL) : 0;
    case 1: case 2: return pio_send(m, *(void **)(words + 2), call == 1 ? halves[2] : words[1]);
    case 30: m->setup.pc = halves[1], memcpy(&m->setup.clkdiv, words + 1, 16); break;
    case 35: masked(&board()->pio_levels, words[1], words[2]); break;
    case 36: masked(&board()->pio_outputs, words[1], words[2]); break;
    case 44: halves[3] = !m->stalled && now() >= m->fifo_empty_at; return 8;
    }
    return 0;
}
