# The tests that need no sound server, on each system. `make test` runs all of them, on Linux.
name: Offline tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install SuperCollider and the other programs that the tests run
        if: runner.os == 'Linux'
        run: sh scripts/system-packages.sh
      - name: Install scbridge
        run: python -m pip install ".[dev]"
      - name: Test
        run: |
          # Elsewhere there is only the embedded engine, so tests that need more are to skip.
          [ "$RUNNER_OS" = Linux ] || unset CI
          python -m pytest --numprocesses auto -m "not realtime"
        env:
          MPLBACKEND: agg
