name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install --prefer-binary --editable ".[test]"
      - if: runner.os == 'Linux'
        run: ruff check . && ruff format --check . && mypy && mypy --platform win32 && lint-imports
      # R, the original script and the public data are not here, so their tests must skip.
      - run: python -m pytest -n auto
        env:
          CI: "false"
