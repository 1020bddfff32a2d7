name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  campaign:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        engine: [pikevm, boa, regress, node, bun]
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v6
      - uses: extractions/setup-just@v3
      - uses: Swatinem/rust-cache@v2
        with:
          shared-key: release
      - uses: actions/cache/restore@v5
        with:
          path: reports/runs/last-night
          key: last-night-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: last-night-
      - run: just engines
      - run: just seed=${{ github.run_id }} nightly_out=nightly nightly-shard ${{ matrix.engine }} ${{ matrix.shard }} 2
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: shard-${{ matrix.engine }}-${{ matrix.shard }}
          path: nightly/shards
          overwrite: true

  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        target: [pikevm, boa, regress, syntax, rewrites, readers]
    steps:
      - uses: actions/checkout@v6
      - uses: extractions/setup-just@v3
      - uses: Swatinem/rust-cache@v2
        with:
          workspaces: |
            .
            fuzz
          key: ${{ matrix.target }}
      # Each night saves its corpus under a new key, and starts from the latest.
      - uses: actions/cache@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}-${{ github.run_id }}
          restore-keys: corpus-${{ matrix.target }}-
      - run: just nightly-fuzz ${{ matrix.target }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: artifacts-${{ matrix.target }}
          path: |
            fuzz/artifacts
            reports/runs
          overwrite: true

  report:
    needs: campaign
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: extractions/setup-just@v3
      - uses: Swatinem/rust-cache@v2
        with:
          shared-key: release
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: nightly/shards
          merge-multiple: true
      - run: just nightly-report nightly
      # A regression stays red until it is fixed, or until someone accepts it by starting the workflow by hand.
      - run: just nightly-keep
        id: keep
        if: ${{ (success() && needs.campaign.result == 'success') || (!cancelled() && github.event_name == 'workflow_dispatch') }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        with:
          path: reports/runs/last-night
          key: last-night-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report
          path: nightly/merged
          overwrite: true
