name: regexam
description: Examine a JavaScript regex engine against ECMAScript, or against its own older build

inputs:
  engine:
    description: The engines, one on each line, as NAME or NAME=COMMAND. Needed unless `merge` is true
    required: false
  against:
    description: An older build, spelt like an engine. Only regressions then count
    required: false
  known:
    description: Files of known faults, one on each line
    required: false
  time:
    description: How long to generate cases for
    required: false
    default: 2m
  seed:
    description: The seed. All shards must have the same one
    required: false
    default: ${{ github.run_id }}
  shard:
    description: The part of the campaign to run, as I/N
    required: false
  merge:
    description: Whether to merge the shards of this workflow run, in place of running a campaign
    required: false
    default: "false"
  args:
    description: More options for `regexam run`, split at white space. A --time or --seed here replaces that input
    required: false
  name:
    description: The name of the artifact. Give each campaign of a workflow its own
    required: false
    default: regexam
  features:
    description: More engines to embed than `engine` and `against` name, of boa, regress and quickjs
    required: false
  regexam:
    description: A regexam to use in place of a released or a built one, such as your own program on `regexam::Cli`
    required: false

outputs:
  exit-code:
    description: 0 if nothing is new, 1 on a finding or a problem, 2 if regexam could not do its job
    value: ${{ steps.examine.outputs.exit-code }}
  folder:
    description: The folder with the findings and the reports
    value: ${{ steps.plan.outputs.folder }}

runs:
  using: composite
  steps:
    - id: plan
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/step.sh" plan
      env:
        INPUT_ENGINE: ${{ inputs.engine }}
        INPUT_AGAINST: ${{ inputs.against }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_MERGE: ${{ inputs.merge }}
        INPUT_NAME: ${{ inputs.name }}
        INPUT_FEATURES: ${{ inputs.features }}
        INPUT_REGEXAM: ${{ inputs.regexam }}
        ACTION_REPOSITORY: ${{ github.action_repository }}

    - id: cache
      if: steps.plan.outputs.key != ''
      uses: actions/cache/restore@v5
      with:
        path: ${{ steps.plan.outputs.binary }}
        key: ${{ steps.plan.outputs.key }}
    - id: build
      if: steps.plan.outputs.key != '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/step.sh" build
      env:
        PLAN_FEATURES: ${{ steps.plan.outputs.features }}
        PLAN_BINARY: ${{ steps.plan.outputs.binary }}
    # Save the binary now: actions/cache saves only after a successful job, and a finding fails the job.
    - if: steps.build.outcome == 'success'
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.plan.outputs.binary }}
        key: ${{ steps.plan.outputs.key }}

    - if: steps.plan.outputs.shards != ''
      uses: actions/download-artifact@v8
      with:
        pattern: ${{ steps.plan.outputs.pattern }}
        path: ${{ steps.plan.outputs.shards }}
    - id: examine
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/step.sh" examine
      env:
        INPUT_ENGINE: ${{ inputs.engine }}
        INPUT_AGAINST: ${{ inputs.against }}
        INPUT_KNOWN: ${{ inputs.known }}
        INPUT_TIME: ${{ inputs.time }}
        INPUT_SEED: ${{ inputs.seed }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_ARGS: ${{ inputs.args }}
        PLAN_BINARY: ${{ steps.plan.outputs.binary }}
        PLAN_FOLDER: ${{ steps.plan.outputs.folder }}
        PLAN_SHARDS: ${{ steps.plan.outputs.shards }}
    - if: always() && steps.plan.outcome == 'success'
      uses: actions/upload-artifact@v7
      with:
        name: ${{ steps.plan.outputs.artifact }}
        path: ${{ steps.plan.outputs.folder }}
        overwrite: true
