# Sourced by .ci/run. Installs the solvers that the tests run, where they are missing: CalculiX from
# Debian, and Code_Aster from conda-forge into $ASTER_PREFIX. It needs apt-get and micromamba.
export ASTER_PREFIX="${ASTER_PREFIX:-${XDG_CACHE_HOME:-$HOME/.cache}/beremin-code-aster}"

if ! command -v ccx >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq calculix-ccx
fi
if [ ! -x "$ASTER_PREFIX/bin/run_aster" ]; then
    micromamba create -y -q -p "$ASTER_PREFIX" -c conda-forge "code-aster=18.*=*nompi*"
fi
# Code_Aster has its own Python, which needs beremin and its dependencies too.
"$ASTER_PREFIX/bin/python" -m pip install --quiet --disable-pip-version-check .
rm -rf build
