name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: python:3.11-bookworm
      options: --privileged # The emulated Pi makes mount and network namespaces.
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # Tests run the released commit beside this one.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
