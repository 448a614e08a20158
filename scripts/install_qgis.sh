#!/bin/sh
# Installs QGIS and the other system packages that are missing, on Debian or Ubuntu.
# Arguments are further packages.
set -eu

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu: install QGIS with its Python bindings and pandas yourself." >&2
    exit 0
fi

missing=
for package in qgis python3-qgis qgis-providers python3-pandas python3-scipy \
    python3-matplotlib python3-geopandas python3-xlsxwriter python3-venv \
    git fonts-dejavu-core make "$@"; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
