# Builds and validates the default config, publishes the summary, and keeps the report and the packed config.
name: Validate

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  validate:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: pyproject.toml
      - name: Install
        run: python -m venv .venv && .venv/bin/pip install .
      - name: Build
        run: .venv/bin/bake build
      - name: Validate
        # Commit a copy of reports/accuracy.json as baseline.json to fail on regressions too.
        run: |
          if [ -f baseline.json ]; then set -- --baseline baseline.json; fi
          .venv/bin/bake validate "$@"
      - name: Publish the summary
        if: ${{ !cancelled() && hashFiles('reports/summary.md') != '' }}
        run: cat reports/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Upload the report
        if: ${{ !cancelled() && hashFiles('reports/index.html') != '' }}
        uses: actions/upload-artifact@v7
        with:
          name: accuracy-report
          path: reports/
      - name: Pack
        run: .venv/bin/bake pack dist/config.zip
      - name: Upload the config
        uses: actions/upload-artifact@v7
        with:
          name: config
          path: dist/config.zip
          if-no-files-found: error

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: pyproject.toml
      - name: Install
        run: python -m pip install ".[dev]"
      - name: Build with two workers
        run: python -m bake build --jobs 2
      - name: Validate
        run: python -m bake validate
      - name: Pack
        run: python -m bake pack dist/config.zip
      - name: Test what differs between systems
        run: python -m pytest tests/test_other_systems.py tests/config/test_old_profiles.py
