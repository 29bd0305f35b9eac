"""The PWM and PCM blocks of a Pi 0 to 4, through rpi-ws281x."""
