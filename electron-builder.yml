appId: org.skewmix.app
productName: Skewmix
directories:
  output: release
icon: resources/icon.png
files:
  - out/main
  - out/preload
  - out/renderer
  - resources
  - "!node_modules/{electron,@electron,@electron-internal,@types}/**"
  - "!node_modules/better-sqlite3/{deps,src}/**"
  - "!node_modules/node/{node_modules,installArchSpecificPackage.js}"
# The decode processes are plain Node, which cannot read an asar archive. The native modules need to be outside one too.
asar: false
# Both native modules ship Node-API binaries that serve Node and Electron alike.
npmRebuild: false
# The npm package needs electron as a dependency, which electron-builder forbids. It finds the rest from the checkout.
extraMetadata:
  dependencies: null
publish: null
fileAssociations:
  - ext: skewmix
    name: Skewmix project
    mimeType: application/x-skewmix
    role: Editor
linux:
  target: AppImage
  category: Science
mac:
  target: dmg
  category: public.app-category.productivity
win:
  target: nsis
nsis:
  # Windows file associations need an install for the whole machine.
  perMachine: true
