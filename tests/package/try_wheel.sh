#!/usr/bin/env bash
# Install the package as a user would, from a wheel and from a git URL, and use it far from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
unset PYTHONPATH
cd "$scratch"

"$1" -m venv "an environment"
pip=("$scratch/an environment/bin/python" -m pip --quiet)
atrah=("$scratch/an environment/bin/atrah")
if [[ $(id -u) == 0 ]]; then # root could write to the package's folder in spite of its modes
    atrah=(setpriv --bounding-set -dac_override --inh-caps -dac_override "${atrah[@]}")
fi

use() (
    package=$(echo "$scratch/an environment"/lib/python*/site-packages/atrah)
    chmod -R a-w "$package"
    export XDG_CACHE_HOME=$scratch/cache
    diff --recursive "$checkout/workflow" "$package/_bundled/workflow"
    "${atrah[@]}" --version
    "${atrah[@]}" init "$1"
    cd "$1"
    "${atrah[@]}" solve config/instances/example --out "my plan" --quiet
    "${atrah[@]}" check config/instances/example "my plan/plan.csv"
    "${atrah[@]}" run --config strategy=guided 2>log || { cat log && exit 1; }
    "${atrah[@]}" diff "my plan" results/example/example/guided
    test -s results/example/comparison.html -a -s "my plan/report.html" -a -s "my plan/plan.xlsx"
    test -z "$(find "$package" -name '*.nbi')"
    chmod -R u+w "$package"
)

"${pip[@]}" wheel --no-deps --wheel-dir dist "$checkout"
"${pip[@]}" install --constraint "$checkout/requirements.txt" dist/atrah-*.whl
use "from a wheel"
"${pip[@]}" install --no-deps --force-reinstall "git+file://$checkout"
use "from git"
