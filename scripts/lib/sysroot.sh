# shellcheck shell=bash
# Unpacks Debian's libraries for another processor into a folder. It needs no root, and leaves the system's apt as it is.

# unpack_sysroot ARCHITECTURE FOLDER PACKAGE...
unpack_sysroot() {
  local architecture=$1 folder=$2 state=$2/apt package link
  shift 2
  mkdir -p "$state"/{lists,cache/archives}/partial
  : >"$state/status"
  local apt=(apt-get -o APT::Architecture="$architecture" -o APT::Architectures::="$architecture"
    -o Dir::State::status="$state/status" -o Dir::State::lists="$state/lists" -o Dir::Cache="$state/cache"
    -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true)
  # Sources that lack the architecture make the update fail, and do not matter.
  "${apt[@]}" update || true
  "${apt[@]}" install --download-only --yes --no-install-recommends "$@" || return 1
  for package in "$state"/cache/archives/*.deb; do
    dpkg-deb --extract "$package" "$folder" || return 1
  done
  # These would lead to the libraries of this machine.
  find "$folder" -type l -lname '/*' | while read -r link; do
    ln -sfnr "$folder$(readlink "$link")" "$link"
  done
  rm -rf "$state"
}
