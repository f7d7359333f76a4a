#!/usr/bin/env bash
# Headless Chromium with software WebGL, a profile of its own and no network.
set -euo pipefail
profile=$(mktemp -d)
trap 'rm -rf "$profile"' EXIT
# Its sandbox does not start as root or in most containers, and it opens only our own pages.
chromium-headless-shell --no-sandbox --user-data-dir="$profile" --disable-dev-shm-usage \
  --disable-background-networking --disable-component-update \
  --host-resolver-rules='MAP * ~NOTFOUND' --use-angle=swiftshader --enable-unsafe-swiftshader \
  --hide-scrollbars "$@"
