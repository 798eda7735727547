#!/usr/bin/env bash
# Installs one release of Node as FOLDER/node: installNode.sh VERSION FOLDER
# conda-forge's build comes first. It lacks some releases, and needs micromamba, so npm's copy is the fallback.
set -euo pipefail
version=$1
mkdir -p "$2"
folder=$(cd "$2" && pwd)

if micromamba create --yes --quiet --prefix "$folder/conda" --override-channels -c conda-forge "nodejs==$version" &>"$folder/log"; then
  ln -s conda/bin/node "$folder/node"
else
  package=node-linux-$(node -p process.arch)
  echo "Taking Node $version from npm's $package" >&2
  npm install --silent --prefix "$folder" --no-save "$package@$version"
  ln -s "node_modules/$package/bin/node" "$folder/node"
fi
"$folder/node" --version | grep -Fx "v$version"
