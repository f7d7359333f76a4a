#!/usr/bin/env bash
# Runs the commands that a Markdown page shows.
# usage: run_page.sh BUILD_FOLDER PAGE
#
# The blocks are taken in order, by the words on their opening fence:
#   sh                  is run, and must succeed
#   sh not-run          is passed over
#   ANY file=NAME       is saved as NAME, for the commands that follow
#   text output         each of its lines must be part of what the last sh block printed
# They run in an empty folder with a copy of configs/, with build/bin, and with kezuri on the PATH.
set -euo pipefail
build=$(realpath "$1")
page=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/shop/build"
cd "$scratch/shop"
cp -rL "$build/share/kezuri/configs" configs
ln -s "$build/bin" build/bin
export PATH=$build/bin:$PATH HOME=$scratch
unset KEZURI_PLUGIN_PATH

fail() {
  cat "$scratch/printed"
  echo "$page:$opened: $1"
  exit 1
}

expect_printed() {
  local wanted
  while read -r wanted; do
    grep -qF -- "$wanted" "$scratch/printed" || fail "the commands did not print '$wanted'"
  done <<<"$block"
}

end_block() {
  if [[ $words =~ \ file=([^ ]+) ]]; then
    mkdir -p "$(dirname "${BASH_REMATCH[1]}")"
    printf %s "$block" >"${BASH_REMATCH[1]}"
    return
  fi
  case $words in
    *' not-run') ;;
    'text output') expect_printed ;;
    sh | bash | shell | console)
      bash -e -o pipefail -c "$block" >"$scratch/printed" 2>&1 </dev/null ||
        fail "this block failed; if it cannot run here, open it with \`\`\`sh not-run"
      ;;
  esac
}

touch "$scratch/printed"
number=0 opened=0
while IFS= read -r line || [[ $line ]]; do
  number=$((number + 1))
  if [[ ! $line =~ ^(\ *)\`\`\`(.*) ]]; then
    ((opened == 0)) || block+=${line#"$indent"}$'\n'
  elif ((opened == 0)); then
    opened=$number indent=${BASH_REMATCH[1]} words=${BASH_REMATCH[2]} block=
  else
    end_block
    opened=0
  fi
done <"$page"
((opened == 0)) || fail "this block is never closed"
