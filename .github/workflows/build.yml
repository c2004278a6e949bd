name: Test and build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      # An npm that predates "allowScripts" would run the install scripts that package.json denies.
      - run: npm install --global npm@11
      - name: Test on Linux
        if: runner.os == 'Linux'
        # Ubuntu otherwise denies Chromium the namespaces that its sandbox needs.
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0 && bash .ci/run
      - name: Test on macOS and Windows
        if: runner.os != 'Linux'
        run: npm ci && npm test
      - run: npm run package
        env:
          # The signature is ad hoc, so a pull request has no secret to steal.
          CSC_FOR_PULL_REQUEST: "true"
      - uses: actions/upload-artifact@v4
        with:
          name: skewmix-${{ runner.os }}
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
