name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: Every test and check, on Debian
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      image: node:20-bookworm
      # The tests mount file systems, and need a /tmp that is not an overlay.
      options: --privileged --init --volume /tmp
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  linux:
    name: ${{ matrix.os }}, Node ${{ matrix.node }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, node: 24 }
          - { os: ubuntu-24.04-arm, node: 22 }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci
      # As a newcomer runs them: a test that lacks root or a peer is skipped.
      - run: env -u CI npm test

  alpine:
    name: Alpine, with musl
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    container:
      image: node:22-alpine
      options: --init --volume /tmp
    steps:
      - run: apk add bash coreutils diffutils findutils gcc git musl-dev setpriv tzdata util-linux
      - uses: actions/checkout@v4
      - run: npm ci
      - run: env -u CI npx vitest run test/commands/ test/library/

  macos-and-windows:
    name: ${{ matrix.os }}, ${{ matrix.backend }} back end
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, backend: portable }
          - { os: macos-latest, backend: portable }
          - { os: macos-latest, backend: native }
    env:
      # On macOS the addon is built only when this asks for it.
      TSFIND_BACKEND: ${{ matrix.backend }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npx vitest run --project ${{ matrix.backend }} --project unit test/commands/ test/library/ test/windows/
