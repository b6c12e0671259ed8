#!/bin/sh
# Installs the oldest release series that setup.cfg allows, and runs the suite and some examples.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
sed -n '/^install_requires/,/^$/s/^ *\([a-z0-9]*\)>=\([0-9]*\.[0-9]*\)$/\1==\2.*/p' setup.cfg >"$work/oldest.txt"
git ls-files -z | xargs -0 cp --parents -t "$work"
"$work/venv/bin/pip" install -q --only-binary :all: -r "$work/oldest.txt"
"$work/venv/bin/pip" install -q -c "$work/oldest.txt" "$work"
"$work/venv/bin/beremin" run -q tests/cases
cd "$work"
for example in bars campaign thermal_shock; do
    venv/bin/beremin example "$example" --report "$example.html" >/dev/null 2>&1
done
