"""The emulated board's hardware and system files. Run by `vpi`, it boots a Pi 4."""

import ctypes
import mmap
import os
import shutil
import stat
from functools import cache
from pathlib import Path
from typing import NamedTuple

HOME = Path("/dev/.board")
ROOT = HOME / "root"
WIRE = HOME / "wire"


class Model(NamedTuple):
    name: str
    revision: str | None
    soc: str
    core_mhz: int
    oscillator_mhz: float = 0
    peripherals: int = 0


MODELS = {
    "pi3": Model("3 Model B Rev 1.2", "a02082", "bcm2837", 250, 19.2, 0x3F000000),
    "pi3-400": Model("3 Model B Plus Rev 1.3", "a020d3", "bcm2837", 400, 19.2, 0x3F000000),
    "pi4": Model("4 Model B Rev 1.4", "c03114", "bcm2711", 500, 54, 0xFE000000),
    "pi5": Model("5 Model B Rev 1.0", "d04170", "bcm2712", 200),
    # Not a Pi. Its coarse divisor turns 3.3 MHz into 2.86.
    "unknown": Model("", None, "", 40),
}
BOOT_FOLDERS = {"pios": "/boot/firmware", "pios-11": "/boot"}
SYSTEMS = (*BOOT_FOLDERS, "haos", "container", "other")


def _fields(kind, names):
    return [(name, kind) for name in names.split()]


class Hardware(ctypes.Structure):
    """`struct hardware` of vpi.c."""

    _fields_ = (
        *_fields(ctypes.c_double, "core_hz core_min_hz core_max_hz oscillator_hz"),
        ("pio_unknown_calls", ctypes.c_uint64),  # A mask of call numbers.
        *_fields(
            ctypes.c_uint32,
            "peripherals bufsiz spi_fails spi_idle_ticks instant dma_fails allocations frees "
            "pio_taken_machines pio_taken_slots pio_no_dma pio_stalls pio_returns_late "
            "pio_routed pio_outputs pio_levels taken_lines gpio_fails denied_errno",
        ),
        ("buses", ctypes.c_uint32 * 128),
        ("pio_code", ctypes.c_uint16 * 32),
        ("denied_path", ctypes.c_char * 64),
        ("booted_with", ctypes.c_char * 256),
    )


@cache
def _hardware():
    with _sparse(HOME / "hardware", ctypes.sizeof(Hardware)).open("r+b") as file:
        return Hardware.from_buffer(mmap.mmap(file.fileno(), 0))


class Machine:
    """The board that every process under this `vpi` shares."""

    def __init__(self):
        if not HOME.is_dir():
            raise RuntimeError("run this under tests/rig/vpi, or it would touch the real /dev")
        self.hardware = _hardware()

    def boot(
        self,
        model="pi4",
        *,
        revision=None,
        system="pios",
        bufsiz=65536,
        spi=None,
        modules=("spidev",),
        config_txt="dtparam=spi=on\n",
        core_min_mhz=None,
        firmware=True,
        kernel="6.12.47",
    ):
        """Become this board, with no faults. By default it is set up as a strip needs.

        With `core_min_mhz` the core clock rests there, as on an idle Pi with stock boot files.
        Without `firmware` nothing can ask about that clock.
        """
        assert system in SYSTEMS
        board = MODELS[model]
        hardware = self.hardware
        ctypes.memset(ctypes.byref(hardware), 0, ctypes.sizeof(hardware))
        hardware.core_max_hz = board.core_mhz * 1e6
        hardware.core_min_hz = (core_min_mhz or board.core_mhz) * 1e6
        # A Pi 5's SPI has a clock of its own.
        hardware.core_hz = hardware.core_max_hz if model == "pi5" else hardware.core_min_hz
        running = f"\ncore_freq={board.core_mhz}\ncore_freq_min={core_min_mhz or board.core_mhz}\n"
        hardware.booted_with = running.encode()
        hardware.pio_levels = 0xFFFFFFF  # As an earlier program may have left them.
        hardware.oscillator_hz = board.oscillator_mhz * 1e6
        hardware.peripherals = board.peripherals
        hardware.bufsiz = bufsiz

        shutil.rmtree(ROOT, ignore_errors=True)
        self._describe(board, revision or board.revision)
        self.write("/sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
        self.write("/proc/modules", "".join(f"{name} 16384 0 - Live 0x0\n" for name in modules))
        kernel += "-haos-raspi" if system == "haos" else "+rpt-rpi-v8"
        self.write("/proc/sys/kernel/osrelease", f"{kernel}\n")
        if system in ("haos", "container"):
            self.write("/.dockerenv", "")
        if system in BOOT_FOLDERS:
            self.write(f"{BOOT_FOLDERS[system]}/config.txt", config_txt)

        for pattern in ("spidev*", "pio0", "gpiochip*", "vcio*", "i2c-*", "ttyAMA*", "serial0"):
            for node in Path("/dev").glob(pattern):
                node.unlink()
        if spi is None:  # On a Pi 5, bus 1 would have the pins that PIO is offered.
            spi = ("0.0", "0.1") if model == "pi5" else ("0.0", "0.1", "1.0")
        for name in spi:
            self.add_spi(name)
        self._add_gpio_chips(board)
        if model == "pi5":
            self.add_device("pio0")
        if firmware:
            self.add_device("vcio")
        Path("/dev/mem").unlink(missing_ok=True)
        Path("/dev/mem").hardlink_to(_sparse(HOME / "ram", 1 << 32))
        _sparse(Path("/dev/gpiomem"), 1 << 32)

    def _add_gpio_chips(self, board):
        # The header's chip comes last on a Pi 5, as it did on that board's first kernels.
        labels = {"bcm2712": ("gpio-brcmstb@107d508500", "pinctrl-rp1")}.get(board.soc)
        for number, label in enumerate(labels or (f"pinctrl-{board.soc.replace('37', '35')}",)):
            self.add_device(f"gpiochip{number}").write_text(label)
        _sparse(HOME / "lines", 0)

    def _describe(self, board, revision):
        cpuinfo = "".join(f"processor\t: {core}\n\n" for core in range(os.cpu_count()))
        if revision:
            name = f"Raspberry Pi {board.name}"
            cpuinfo += f"Revision\t: {revision}\nModel\t\t: {name}\n"
            for tree in ("/proc/device-tree", "/sys/firmware/devicetree/base"):
                self.write(f"{tree}/model", f"{name}\0")
                self.write(f"{tree}/compatible", f"raspberrypi,model-b\0brcm,{board.soc}\0")
                self.write(f"{tree}/system/linux,revision", int(revision, 16).to_bytes(4, "big"))
        self.write("/proc/cpuinfo", cpuinfo)

    def write(self, path, content, *, since_boot=False):
        """Set what programs read at one of the paths that vpi.c fakes; None removes the file."""
        file = ROOT / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            file.unlink()
        else:
            file.write_bytes(content.encode() if isinstance(content, str) else content)
            if not since_boot:
                os.utime(file, (0, 0))

    def add_device(self, name):
        """Make a node such as "i2c-1" or "vcio_gencmd"."""
        return _sparse(Path("/dev", name), 0)

    def add_spi(self, name):
        """Make a device such as "3.0", and return the `output` setting that names it."""
        node = Path(f"/dev/spidev{name}")
        if not node.exists():
            os.mknod(node, stat.S_IFCHR, Path(os.devnull).stat().st_rdev)
            node.chmod(0o666)
        return f"spi:{node}"

    def fail_spi(self, failing=True):
        """Make every SPI transfer fail with EIO, or work again."""
        self.hardware.spi_fails = failing

    def fail_dma(self, failing=True):
        """Make every PWM and PCM transfer end in a DMA error, or work again."""
        self.hardware.dma_fails = failing

    def instant_spi(self, instant=True):
        """Make SPI and PIO transfers take no time and leave no record, to measure the CPU alone."""
        self.hardware.instant = instant

    def stall_pio(self, stalling=True):
        """Make the PIO's state machines stop taking data, or work again."""
        self.hardware.pio_stalls = stalling

    def deny(self, path="", errno=0):
        """Make opening a device fail; with no arguments, allow it again."""
        self.hardware.denied_errno = errno
        self.hardware.denied_path = path.encode()


def _sparse(path, size):
    path.touch()
    path.chmod(0o666)
    os.truncate(path, size)
    return path


if __name__ == "__main__":
    Machine().boot()
