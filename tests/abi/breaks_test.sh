#!/usr/bin/env bash
# Edits a copy of the live header in many ways, and sees which the frozen assertions let through.
set -euo pipefail
compiler=$1 assertions=$2 live=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/kezuri"

# expect kept|broken SED-SCRIPT
expect() {
  local found=broken
  sed "$2" "$live" >"$scratch/kezuri/abi.h"
  if cmp -s "$live" "$scratch/kezuri/abi.h"; then
    found=untouched
  elif "$compiler" -fsyntax-only -I "$scratch" "$assertions" 2>/dev/null; then
    found=kept
  fi
  [[ $found == "$1" ]] || { echo "'$2' should leave the ABI $1, and it is $found" && exit 1; }
}

expect kept 's/^} kz_tool;/double helix_angle; &/'
expect kept 's/^} kz_move;/double later; &/'
expect kept 's/KZ_MOVE_DWELL = 3/&, KZ_MOVE_SPLINE = 4/'
expect broken 's/^  double stickout;/double helix_angle; &/'
expect broken 's/double feed, plunge_feed;/double plunge_feed, feed;/'
expect broken 's/^  int32_t flutes;/  float flutes;/'
expect broken 's/double start\[6\]/double start[9]/'
expect broken '/^  double merge;/d'
expect broken 's/void\* context, double fraction/void* context, float fraction/'
expect broken 's/uint32_t flags, kz_pose\* poses/kz_pose* poses/'
expect broken 's/typedef int32_t kz_status/typedef int64_t kz_status/'
expect broken 's/KZ_BLOCK_TOOL_TIP = 8/KZ_BLOCK_TOOL_TIP = 1024/'
expect broken 's/KZ_ABI_VERSION 1/KZ_ABI_VERSION 2/'
expect broken 's/^} kz_pose;/double later; &/'
expect broken 's/^} kz_array;/size_t later; &/'
