#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from git, and uses it there,
# under each bundler too.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null && npx publint --strict "$work"/knotwork-*.tgz)

for source in "$work"/knotwork-*.tgz "git+file://$root"; do
  cd "$(mktemp -d -p "$work")"
  echo '{ "private": true }' >package.json
  npm install --silent --no-audit --no-fund "$source"
  cp "$root"/test/install/{use.mjs,types.*} .
  node use.mjs
  "$root/node_modules/.bin/tsc" --noEmit --strict --module nodenext types.mts types.cts
  npx --no knotwork mesh "$root/examples/vase.json" --grid 8 -o vase.obj
  test "$(grep -c '^v ' vase.obj)" = 64
  echo "works from $source"
done

cp -r "$root/test/install/bundled" "$work"
cd "$work/bundled"
npm install --silent --no-audit --no-fund --prefer-offline --ignore-scripts "$work"/knotwork-*.tgz
"$root/node_modules/.bin/tsc" --noEmit --strict --skipLibCheck --module nodenext state.mts
node --test-reporter spec "$root/test/install/bundlers.js"
