#!/bin/sh
# Put the HFR Desk in this folder into this user's applications menu. Run it again after a move.
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
program=$here/hfr-desk
[ -f "$program" ] || program=$here/bin/hfr-desk
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/hfr-desk.desktop
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$here/icon.svg" "$data/icons/hicolor/scalable/apps/hfr-desk.svg"
# Exec is unescaped twice, as a string and then as a quoted word, and % starts a field code.
quoted=$(printf %s "$program" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/hfr-desk.desktop"
    printf 'Exec="%s" %%F\n' "$quoted"
} >"$entry"
echo "HFR Desk is in the applications menu. To take it out, delete $entry"
