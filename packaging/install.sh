#!/bin/sh
# Install HFR Desk from this kit: sh install.sh [--into FOLDER]
kit=$(dirname -- "$0")
for version in 3.14 3.13 3.12 3.11; do
    if grep -q "\"$version\"" "$kit/kit.json" && "python$version" -c '' 2>/dev/null; then
        exec "python$version" -B "$kit/install.py" "$@"
    fi
done
if python3 -c '' 2>/dev/null; then
    exec python3 -B "$kit/install.py" "$@"
fi
echo "This kit needs Python 3.11 or later. Install it, or use the application that needs none." >&2
exit 1
