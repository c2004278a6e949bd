# A package is for the system and processor that it is built on, because npm installs only their binaries.
appId: org.skewmix.app
productName: Skewmix
directories:
  output: release
icon: resources/icon.png
files:
  - bin
  - out/bin/napi-v6/${platform}/${arch}
  - out/main
  - out/preload
  - out/renderer
  - out/NOTICES.txt
  - resources
  - "!node_modules/{electron,@electron,@electron-internal,@types,node-addon-api}/**"
  - "!node_modules/better-sqlite3/{deps,src}/**"
  - "!node_modules/better-sqlite3/prebuilds/!(${platform}-${arch}).node"
  - "!node_modules/@img/*{musl,wasm32}*/**"
  - "!node_modules/node-{bin-darwin,darwin,linux,win}-*/{include,share}/**"
# The decode processes are plain Node, which cannot read an asar archive. The native modules need to be outside one too.
asar: false
# The native modules ship Node-API binaries that serve Node and Electron alike.
npmRebuild: false
extraMetadata:
  # The npm package needs electron as a dependency, which electron-builder forbids. It finds the rest from the checkout.
  dependencies: null
  # A .deb must name a page, and the paper's is the only one that there is.
  homepage: https://experts.mcmaster.ca/display/publication1478256
publish: null
# No other program can use the app as a Node of its own, or attach a debugger to it.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
fileAssociations:
  - ext: skewmix
    name: Skewmix project
    mimeType: application/x-skewmix
    role: Editor
toolsets:
  # The default needs libfuse2, which Ubuntu 24.04 lacks, and always turns the sandbox off.
  appimage: 1.0.3
linux:
  # The .deb installs the AppArmor profile that lets Chromium have its sandbox on Ubuntu.
  target: [deb, AppImage]
  category: Science
  maintainer: The Skewmix maintainers
mac:
  target: dmg
  category: public.app-category.productivity
  # Signed ad hoc. macOS calls an unsigned download "damaged", and offers no way to open it.
  identity: "-"
  # The hardened runtime would refuse to load libraries that have no team's signature.
  hardenedRuntime: false
win:
  target: nsis
nsis:
  # Windows file associations need an install for the whole machine.
  perMachine: true
