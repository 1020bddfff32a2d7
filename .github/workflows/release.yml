name: Release

# A tag such as v0.1.0 makes a draft release with every package. Uploading to npm, PyPI and crates.io is left to a maintainer.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  packages:
    strategy:
      fail-fast: false
      # Keep RELEASED in packaging/build.py in step.
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install -r packaging/requirements.txt
      - run: python packaging/build.py
      - run: python packaging/check.py dist
      # The npm package `regexam` is the same on every platform.
      - run: rm dist/regexam-[0-9]*.tgz
        if: matrix.os != 'ubuntu-latest'
      - uses: actions/upload-artifact@v7
        with:
          name: packages-${{ matrix.os }}
          path: dist
          overwrite: true

  release:
    needs: packages
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          pattern: packages-*
          path: dist
          merge-multiple: true
      - name: Check that the tag is the version
        run: test -f "dist/regexam-${GITHUB_REF_NAME#v}-linux-x64.tar.gz"
      # The action takes a released binary only if the line for `sources` is that of its own checkout.
      - run: (cd dist && sha256sum regexam-* && echo "$(bash ../action/step.sh sources)  sources") > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
