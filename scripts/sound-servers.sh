#!/bin/sh
# Unpack PipeWire and PulseAudio for the tests, where there is apt. They are not installed: each
# removes parts of the other, and either would take over the sound of a developer's desktop.
set -eu

PACKAGES="pipewire-bin pipewire-alsa pipewire-jack pipewire-pulse libpipewire-0.3-modules
          libspa-0.2-modules wireplumber"
FOLDER="${XDG_CACHE_HOME:-$HOME/.cache}/scbridge-tests/sound-servers"

command -v apt-get >/dev/null || exit 0
apt-cache policy pulseaudio | grep -q 'Candidate: [0-9]' || apt-get update -qq || true

PACKAGES="$PACKAGES $(apt-cache depends wireplumber | grep -o 'libwireplumber.*')"

# Unpacked again when their versions change, or when a library that they use may have gone.
# shellcheck disable=SC2086
state=$(apt-cache show --no-all-versions $PACKAGES pulseaudio | grep '^Version:'; dpkg-query -W 'lib*' | cksum)
[ "$state" != "$(cat "$FOLDER/state" 2>/dev/null)" ] || exit 0

# With all that they need and this machine lacks. PulseAudio is asked apart, as it conflicts.
lacking() { apt-get install --simulate --no-install-recommends "$@" | awk '/^Inst/ { print $2 }'; }
# shellcheck disable=SC2086
wanted=$({ printf '%s\n' $PACKAGES pulseaudio; lacking $PACKAGES; lacking pulseaudio; } | sort -u)

echo "Unpacking PipeWire and PulseAudio for the tests into $FOLDER"
mkdir -p "$(dirname "$FOLDER")"
draft=$(mktemp -d "$FOLDER.XXXXXX")
trap 'rm -rf "$draft"' EXIT
cd "$draft"
# shellcheck disable=SC2086
apt-get download -qq -o APT::Sandbox::User="$(id -un)" $wanted
for archive in *.deb; do dpkg-deb --extract "$archive" . && rm "$archive"; done
echo "$state" >state
rm -rf "$FOLDER"
mv "$draft" "$FOLDER"
