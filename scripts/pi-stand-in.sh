#!/bin/sh
# Unpack what stands in for a Raspberry Pi in the tests, where there is apt: Debian's arm64 scsynth
# and jackd, which qemu-user runs, and an sshd. None is installed, so no service or account is added.
set -eu

FOLDER="${ARM64_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/scbridge-tests/pi}"

command -v apt-get >/dev/null || exit 0
[ ! -e "$FOLDER/complete" ] || exit 0

echo "Unpacking arm64 SuperCollider and an sshd for the tests into $FOLDER"
mkdir -p "$FOLDER/apt/lists/partial" "$FOLDER/apt/cache/archives/partial" "$FOLDER/apt/host"
cd "$FOLDER"
touch apt/status
apt_for_arm() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
        -o Dir::State::Lists="$PWD/apt/lists" -o Dir::State::status="$PWD/apt/status" \
        -o Dir::Cache="$PWD/apt/cache" -o APT::Sandbox::User="$(id -un)" "$@"
}
apt_for_arm update
apt_for_arm install --download-only --no-install-recommends supercollider-server jackd2
for archive in apt/cache/archives/*.deb; do dpkg-deb --extract "$archive" arm64; done
# Where all packages keep their files under /usr, a link is still expected here.
[ -e arm64/lib ] || ln -s usr/lib arm64/lib

lacking=$(apt-get install --simulate --no-install-recommends openssh-server | awk '/^Inst/ { print $2 }')
# shellcheck disable=SC2086,SC2046
(cd apt/host && apt-get download -qq -o APT::Sandbox::User="$(id -un)" \
    $(printf '%s\n' openssh-server $lacking | sort -u))
for archive in apt/host/*.deb; do dpkg-deb --extract "$archive" sshd; done
rm -rf apt

for program in scsynth jackd; do
    cat >$program <<WRAPPER
#!/bin/sh
exec qemu-aarch64 -L "$PWD/arm64" "$PWD/arm64/usr/bin/$program" "\$@"
WRAPPER
    chmod +x $program
done
touch complete
