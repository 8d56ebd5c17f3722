#!/bin/sh
# Install the programs that the tests run, where there is apt. Elsewhere the tests name what they skip.
set -eu

PACKAGES="supercollider-server supercollider-language supercollider-supernova jackd2
          faketime tmux iproute2 systemd git gcc"
# Clients of the sound servers, which sound-servers.sh unpacks.
PACKAGES="$PACKAGES pulseaudio-utils libasound2-plugins dbus-daemon"
# python-rtmidi has no wheel for Python 3.13, and is built from these.
PACKAGES="$PACKAGES g++ pkg-config libasound2-dev libjack-jackd2-dev"

command -v jack_rec >/dev/null || PACKAGES="$PACKAGES jack-example-tools"

if ! command -v apt-get >/dev/null; then
    echo "No apt here. Tests that need a program which is missing are skipped, and named at the end."
    exit 0
fi

[ $# = 0 ] || PACKAGES="$*"  # those that are named, in place of the usual ones

missing=""
for package in $PACKAGES; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" = 0 ] || as_root="sudo"
echo "The tests need these system packages. Installing them with ${as_root:+sudo }apt-get:$missing"
$as_root apt-get update -qq || true
available=""
for package in $missing; do
    # Which package holds JACK's tools differs between releases.
    if apt-cache policy "$package" | grep -q 'Candidate: [0-9]'; then available="$available $package"; fi
done
[ -n "$available" ] || exit 0
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $available ||
    echo "Could not install them. Tests that need them are skipped, and named at the end."
