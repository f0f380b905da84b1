name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages as root.
    container:
      image: debian:bookworm
      options: --init
    timeout-minutes: 45
    steps:
      - name: Install git and the tools that the other steps need
        run: apt-get update -qq && apt-get install -y -qq bzip2 ca-certificates curl git procps
      - uses: actions/checkout@v4
        with:
          # The tests of compatibility build the last release from the history.
          fetch-depth: 0
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: git config --global --add safe.directory '*' && bash .ci/run
