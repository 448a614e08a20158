#!/bin/sh
# Copies the checkout's files as they are now, committed or not, into a folder.
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd)
git -C "$checkout" ls-files -z --cached --others --exclude-standard |
    tar -C "$checkout" --null --ignore-failed-read -T - -cf - | tar -C "$1" -xf -
