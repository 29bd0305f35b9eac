"""What this machine lacks for PWM or PCM."""

import os
from importlib.util import find_spec

from ...interface.state import Finding
from ...settings.port import spell_pins
from ...settings.strip import StripConfig
from ..board import Board, module_loaded, on_home_assistant_os, read
from ..boot import CONFIG, BootFault
from ..faults import USE_SPI, Faults, error_finding, probe, refusal, too_long
from ..pulses import timing
from .ws281x import LIBRARY, MAX_BYTES

_PI_4_LAST_DMA_CHANNEL = 10  # Those above are another kind of engine.
_ON_A_NODE = "On a node, `sudo scripts/install --root` sees to it."


def faults(config: StripConfig, board: Board) -> Faults:
    """List what stands in the way of a strip on PWM or PCM."""
    kind = config.port.kind
    if not board.classic:
        where = f"this board. {USE_SPI}"
        if board.generation == 5:
            where = f"a Pi 5. Use pio:{spell_pins(config.port.gpios)}, which keeps the wiring."
        yield error_finding(
            "unsupported_board", f"{kind.upper()} works on a Raspberry Pi 0 to 4, not on {where}"
        )
        return
    if max(config.lanes) * config.colors > MAX_BYTES[kind]:
        yield too_long(config, MAX_BYTES[kind])
    if board.generation == 4 and config.dma_channel > _PI_4_LAST_DMA_CHANNEL:
        yield error_finding(
            "unsupported_board",
            f"DMA channel {config.dma_channel} cannot drive a strip on a Pi 4. "
            "Set dma_channel to 10, 9 or 8.",
        )
    yield from _access(kind.upper())
    yield from _audio(kind)
    for pulse in timing(config).pulses:
        if not pulse.fits:
            yield Finding(
                code="pulse_width",
                severity="note",
                message=f"{kind.upper()} makes a {pulse.name} of {pulse.ns:.0f} ns, and the "
                f"datasheet allows {pulse.window.least:.0f} to {pulse.window.most:.0f}. If the "
                "strip shows wrong colours, use the spi output, which meets every limit.",
            )


def _access(kind: str) -> Faults:
    if not find_spec(LIBRARY):
        cure = (
            f"It cannot be installed on Home Assistant OS. {USE_SPI}"
            if on_home_assistant_os()
            else "Install it beside this program (`pip install rpi-ws281x`, which needs a C "
            f"compiler), or use the spi output. {_ON_A_NODE}"
        )
        yield error_finding("no_library", f"{kind} needs the rpi-ws281x library. {cure}")
    if os.geteuid():
        yield error_finding(
            "needs_root",
            f"{kind} needs root for /dev/mem; no group gives that. "
            f"Run as root, or use the spi output. {_ON_A_NODE}",
        )
        return
    for device in ("/dev/mem", "/dev/vcio"):
        if error := probe(device):
            yield refusal(device, error, "Allow it in the AppArmor or SELinux profile.")


def _audio(kind: str) -> Faults:
    # Newer kernels load the module even with audio off, but then without the headphone jack.
    jack, old_card = (
        read(f"/sys/module/snd_bcm2835/parameters/enable_{name}").strip()
        for name in ("headphones", "compat_alsa")
    )
    jack_off = jack == "N" and old_card != "Y"
    if kind == "pwm" and module_loaded("snd_bcm2835") and not jack_off:
        cause = (
            "Onboard audio (snd_bcm2835) uses the same PWM hardware, so the strip flashes at "
            "random once any program plays a sound."
        )
        yield BootFault("audio_conflict", "warning", cause, CONFIG, ("dtparam=audio=off",))
    if kind == "pcm" and module_loaded("snd_soc_bcm2835_i2s"):
        yield Finding(
            code="i2s_conflict",
            severity="warning",
            message="I2S audio uses the same PCM hardware. Remove `dtparam=i2s=on` and any sound "
            "card's overlay from config.txt and reboot, or choose another output.",
        )
