#!/usr/bin/env bash
# Remakes the pictures in docs/images, or those named, from the reports of the shipped jobs.
set -euo pipefail
cd "$(dirname "$0")/../.."
wanted=" $* "
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# picture NAME WIDTH,HEIGHT POSE COMMAND JOB [ARG...]. pose.js says what a pose may hold.
picture() {
  local name=$1 size=$2 pose=$3 command=$4 job=configs/jobs/$5
  shift 5
  [[ $wanted == "  " || $wanted == *" $name "* ]] || return 0
  build/bin/kezuri "$command" "$job" -q -o "$work" "$@"
  {
    cat "$work/report.html"
    echo '<script type="module">' && cat tests/browser/pose.js && echo '</script>'
  } >"$work/posed.html"
  tests/browser/chromium.sh --window-size="$size" --virtual-time-budget=2000 \
    --screenshot="$work/shot.png" "file://$work/posed.html#$pose" 2>"$work/browser.log" ||
    { cat "$work/browser.log" >&2 && exit 1; }
  pngquant --force --strip --nofs --speed 1 --output "docs/images/$name.png" "${colours:-96}" "$work/shot.png"
  echo "docs/images/$name.png: $(($(stat -c %s "docs/images/$name.png") / 1000)) kB"
}

mkdir -p docs/images
view='only=%23stage'
colours=256 picture report 1360,860 'toggle=rough,rest-rough,Rapids&colour=Real feed&at=0.9' run die.yaml
for strategy in contour-line zigzag; do
  picture "$strategy" 640,420 "$view&toggle=Rapids" run study/bosses.yaml \
    --set "operations.0.use=$strategy" --set operations.0.tool=ball6 --set operations.0.cusp=0.5
done
picture roughing 640,420 "$view&toggle=Rapids,Part" run die.yaml \
  --set 'operations=[{use: roughing, tool: flat10, stepdown: 2, allowance: 0.3, feed: 1800, spindle: 9000}]'
picture radius-face-mill 720,460 "$view&toggle=Rapids&at=0.62" run saddle.yaml \
  --set stock= --set operations.0.cusp=1
picture accuracy 720,300 'only=%23results-accuracy .gallery' run accuracy/bosses-b.yaml
picture cycle-time 720,310 'only=%23results-cycle-time .chart' run accuracy/pyramid-a.yaml
picture study 900,424 'only=%23variants .gallery' compare study/bosses.yaml
picture flank 720,460 "$view&toggle=Rapids,Stock,Table&at=0.3" run hill.yaml
