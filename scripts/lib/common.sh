# shellcheck shell=bash
# Paths and messages that every script shares.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$root/build
logs=$build/logs

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# logged NAME COMMAND...: runs a noisy command quietly, and shows the end of its log if it fails.
logged() {
  local log=$logs/$1.log
  shift
  mkdir -p "$logs"
  "$@" >"$log" 2>&1 && return
  tail -n 30 "$log" >&2
  printf 'The whole log is in %s\n' "$log" >&2
  return 1
}

# A compiler takes up to 2 GB, so memory bounds the number of jobs as well as cores do.
build_jobs() {
  local cores by_memory
  cores=$(nproc)
  by_memory=$(awk '/^MemAvailable/ { print int($2 / 2000000) + 1 }' /proc/meminfo)
  echo $((cores < by_memory ? cores : by_memory))
}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(build_jobs)}

# set_up OPTION...: runs scripts/setup, and ends the script if that only showed its help.
set_up() {
  "$root/scripts/setup" "$@"
  [[ " $* " != *" -h "* && " $* " != *" --help "* ]] || exit 0
}
