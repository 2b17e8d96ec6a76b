# shellcheck shell=bash
# Environments of Python's tools from PyPI, each in a folder of build/.

# provide_python_env NAME PIP_ARGUMENT...: leaves them in build/NAME, unless they are there already.
provide_python_env() {
  local name=$1 env=${build:?}/$1 python wanted
  shift
  python=$(python_with ensurepip) || return 1
  wanted="$python $* $(cat "${root:?}/python/requirements.txt")"
  [[ -f $env/holds && $(<"$env/holds") == "$wanted" ]] && return
  say "Installing Python packages into $env"
  "$python" -m venv "$env" && logged "$name" "$env/bin/python" -m pip install --no-compile "$@" && echo "$wanted" >"$env/holds"
}

# build_wheel: from the modules in build/package, with every library that it needs but CUDA's own.
# libmvec reads the private data of its own glibc, so a copy would fail beside another.
build_wheel() {
  local tools=$build/wheel-env/bin plain=$build/package/plain-wheel
  provide_python_env wheel-env 'auditwheel>=6.1,<6.5' || return 1
  rm -rf "$plain"
  logged wheel-build "$tools/python" -m pip wheel "$root" --no-deps --wheel-dir "$plain" \
    --config-settings=cmake.define.FLUXMARCH_KERNELS=OFF \
    "--config-settings=cmake.define.FLUXMARCH_MODULE_DIR=$build/package/backends" &&
    logged wheel-repair "$tools/auditwheel" repair --exclude 'libcudart.so*' --exclude 'libcuda.so*' --exclude 'libmvec.so*' \
      --wheel-dir "$build/package" "$plain"/*.whl
}
