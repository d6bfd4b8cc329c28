#!/usr/bin/env bash
# Installs VS Code for the browser (code-server) and the Node that it needs into the folder $1.
set -euo pipefail
mkdir -p "$1"
cd "$1"

node_package="node-$(node -p 'process.platform + "-" + process.arch')"
# No install script is needed, and they would want a compiler and further downloads.
install=(npm install --ignore-scripts --no-audit --no-fund --loglevel=error)

echo '{"private": true}' > package.json
"${install[@]}" code-server@4.139.1 "$node_package@24.21.0"
(cd node_modules/code-server/lib/vscode && "${install[@]}" --omit=dev)
ln -sf "node_modules/$node_package/bin/node" node
touch installed
