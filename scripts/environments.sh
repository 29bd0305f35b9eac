# Sourced by the other scripts: makes their Python environments under .envs/, and keeps them.
# shellcheck shell=bash

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
ENVS=$ROOT/.envs
CORE_ENV=$ENVS/core
HASS_ENV=$ENVS/hass
NEWEST_HASS_ENV=$ENVS/newest-hass
UV=$ENVS/uv/bin/uv
export PIP_DISABLE_PIP_VERSION_CHECK=1

say() { echo "== $*" >&2; }
is_root() { [ "$(id -u)" -eq 0 ]; }
have() { command -v "$1" >/dev/null; }

# An environment is fresh if it was finished, in this place, since the pins last changed.
stamp() { { echo "$ROOT $*"; sed '/^\[tool\./,$d' "$ROOT/pyproject.toml"; cat "${BASH_SOURCE[0]}" "$ROOT/scripts/hass-requirements"; } | cksum; }
is_fresh() { [ "$(cat "$1/.stamp" 2>/dev/null)" = "$(stamp "$@")" ] && "$1/bin/python" -c ''; }
mark_fresh() { stamp "$@" >"$1/.stamp"; }

# apt_install PACKAGE...: as root on Debian, install those that are missing. Elsewhere, do nothing.
apt_install() {
  is_root && have apt-get || return 0
  local package missing=() policy=/usr/sbin/policy-rc.d
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "Installing ${missing[*]}"
  (
    # Debian's ola package would start a system olad with every network plugin on.
    if [ -e $policy ]; then
      mv $policy $policy.held && trap 'mv $policy.held $policy' EXIT
    else
      trap 'rm $policy' EXIT
    fi
    printf '#!/bin/sh\nexit 101\n' >$policy && chmod +x $policy
    apt-get update -qq &&
      DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  ) >&2
}

# plain_env DIR: an environment with pip, from python3 alone.
plain_env() {
  python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
    { echo "This needs Python 3.11 or later as python3. Install it and try again." >&2; return 1; }
  rm -rf "$1"
  if python3 -c 'import ensurepip' 2>/dev/null; then
    python3 -m venv "$1"
    return
  fi
  # Debian ships Python without pip. Its pip wheel can be fetched and unpacked without root.
  python3 -m venv --without-pip "$1"
  (
    mkdir -p "$1/apt/lists/partial" && cd "$1/apt"
    apt=(apt-get -qq -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update && "${apt[@]}" download python3-pip-whl && dpkg-deb -x ./*.deb . &&
      wheel=$(echo usr/share/python-wheels/pip-*.whl) &&
      "$1/bin/python" "$wheel/pip" install -q --no-index "$wheel"
  ) || { echo "Python has no pip here. Install python3-venv and try again." >&2; return 1; }
  rm -rf "$1/apt"
}

uv_env() {
  is_fresh "$ENVS/uv" && return
  plain_env "$ENVS/uv"
  "$ENVS/uv/bin/pip" install -q 'uv==0.13.15'
  mark_fresh "$ENVS/uv"
}

# find_python VERSION: print the path of that Python, from PATH or else from uv.
find_python() {
  "python$1" -c 'import sys; print(sys.executable)' 2>/dev/null ||
    "$UV" python find --no-project --system "$1" 2>/dev/null ||
    { "$UV" python install -q --no-bin "$1" 2>/dev/null && "$UV" python find --no-project --system "$1"; }
}

# debian_python: print the path of a Python 3.14 unpacked from Debian unstable or testing. Needs root.
debian_python() {
  local tree=${XDG_CACHE_HOME:-$HOME/.cache}/sk6812/debian-python suite triplet
  local python=$tree/usr/bin/python3.14-host
  if [ ! -x "$python" ]; then
    is_root && have apt-get || return 1
    apt_install debootstrap patchelf gcc || return 1
    for suite in sid testing ""; do
      [ -n "$suite" ] || return 1
      say "Taking Python 3.14 from Debian $suite"
      rm -rf --one-file-system "$tree" && mkdir -p "$tree"
      debootstrap --variant=minbase --include=python3.14,libpython3.14-dev,ca-certificates \
        "$suite" "$tree" >"$tree.log" 2>&1 && break
      tail -n 5 "$tree.log" >&2
    done
    triplet=$(gcc -dumpmachine)
    # C extensions look for pyconfig.h under the triplet's folder.
    ln -sfn "../$triplet" "$tree/usr/include/python3.14/$triplet"
    # A copy that points at its own loader and libc runs outside the tree.
    patchelf --set-interpreter "$(ls "$tree/usr/lib/$triplet"/ld-linux*)" --force-rpath \
      --set-rpath "$tree/usr/lib/$triplet" --output "$python" "$tree/usr/bin/python3.14" || return 1
    chmod +x "$python"
  fi
  echo "$python"
}

# core_env: the oldest supported Python with the project and its test tools, but no Home Assistant.
core_env() {
  apt_install gcc libc6-dev python3-dev iproute2 util-linux
  local python groups=(--group core)
  is_fresh "$CORE_ENV" "$(id -u)" && return
  uv_env
  python=$(find_python 3.11) || { python=python3; say "No Python 3.11 to be had; using $(python3 -V)"; }
  # The tests that need these also need the emulated Pi, which needs root.
  if is_root; then groups+=(--group compiled --group peers); fi
  say "Installing the core's environment"
  "$UV" venv -q --clear --seed -p "$python" "$CORE_ENV"
  (cd "$ROOT" && "$UV" pip install -q -p "$CORE_ENV" "${groups[@]}" -e .)
  # mypy cannot follow an editable install that renames a folder.
  mkdir "$CORE_ENV/source" && ln -s "$ROOT/custom_components/sk6812/core" "$CORE_ENV/source/sk6812"
  # The installation tests have no network, and take these.
  "$CORE_ENV/bin/pip" download -q -d "$CORE_ENV/wheels" setuptools numpy aiohttp zeroconf tomlkit sacn
  mark_fresh "$CORE_ENV" "$(id -u)"
}

# hass_python: print the path of a Python that Home Assistant runs on, or fail.
hass_python() {
  is_fresh "$HASS_ENV" && echo "$HASS_ENV/bin/python" && return
  uv_env >&2 && { find_python 3.14 || debian_python; }
}

# home_assistant_env DIR GROUP: a group's Home Assistant, with its front end and default integrations.
home_assistant_env() {
  is_fresh "$1" && return
  local python
  python=$(hass_python) || { echo "Home Assistant needs Python 3.14. Put it on PATH, or run as root." >&2; return 1; }
  apt_install g++
  say "Installing Home Assistant's environment: $2"
  "$UV" venv -q --clear -p "$python" "$1"
  (cd "$ROOT" && "$UV" pip install -q -p "$1" --group "$2")
  "$1/bin/python" "$ROOT/scripts/hass-requirements" | "$UV" pip install -q -p "$1" -r -
  mark_fresh "$1"
}

hass_env() { home_assistant_env "$HASS_ENV" integration; }
newest_hass_env() { home_assistant_env "$NEWEST_HASS_ENV" system; }

# python_on_pi ARGUMENT...: become the core environment's Python, on the emulated Pi.
python_on_pi() {
  is_root || { echo "The emulated Pi needs root. Run this with sudo." >&2; return 1; }
  core_env
  cd "$ROOT" && OPENBLAS_NUM_THREADS=1 exec tests/rig/vpi "$CORE_ENV/bin/python" "$@"
}
