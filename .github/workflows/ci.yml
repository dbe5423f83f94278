name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1" # Mondays, on the newest releases

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      EDGELAB_CHROMIUM: google-chrome # comes with the runner; Ubuntu's chromium is a snap
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ github.event_name == 'schedule' && '3.x' || '3.11' }}
      - name: Free all versions but those of the linters
        if: github.event_name == 'schedule'
        run: |
          grep -E '^(ruff|mypy)==' constraints.txt > "$RUNNER_TEMP/linters.txt"
          echo "CONSTRAINTS=$RUNNER_TEMP/linters.txt" >> "$GITHUB_ENV"
      - run: .ci/run

  # The linters and the browser tests run on Linux alone.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -e ".[formats,fast,teach,docs,dev]" -c constraints.txt
      - run: edgelab doctor
      - run: python -m pytest -n auto --dist loadscope --ignore tests/browser
