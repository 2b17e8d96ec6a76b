#!/usr/bin/env bash
# Stands in for dpkg-shlibdeps, so that the .deb does not depend on CUDA. The program does without those modules.
set -euo pipefail

arguments=()
for argument in "$@"; do
  [[ $argument == */cuda-*.so ]] || arguments+=("$argument")
done
exec dpkg-shlibdeps "${arguments[@]}"
