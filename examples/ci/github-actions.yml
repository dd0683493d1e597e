# Copy to .github/workflows/conformance.yml in the repository of your device. docs/ci.md explains each step.
name: EULYNX conformance

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

# A bench serves one run at a time.
concurrency:
  group: eulynx-bench

env:
  TOOL: ./eulynx-conformance  # a submodule, which pins the release that you have justified
  PROFILE: conformance/profile.toml
  WAIVERS: conformance/waivers.toml
  BASELINE: conformance/verdicts.json

jobs:
  conformance:
    runs-on: [self-hosted, linux]  # the machine that is wired to the device
    timeout-minutes: 240
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true

      - name: Install
        run: |
          python3 -m venv "$RUNNER_TEMP/venv"
          "$RUNNER_TEMP/venv/bin/pip" install --quiet "$TOOL"
          echo "$RUNNER_TEMP/venv/bin" >> "$GITHUB_PATH"

      - name: Run
        run: eulynx-conformance run --profile "$PROFILE" --waivers "$WAIVERS" --out evidence

      - name: Compare with the baseline
        if: ${{ !cancelled() && hashFiles('evidence/SHA256SUMS') != '' && hashFiles(env.BASELINE) != '' }}
        run: eulynx-conformance compare "$BASELINE" evidence --waivers "$WAIVERS"

      - name: Report
        if: ${{ !cancelled() && hashFiles('evidence/SHA256SUMS') != '' }}
        run: |
          eulynx-conformance report evidence
          cat evidence-report/summary.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the evidence
        if: ${{ always() }}
        uses: actions/upload-artifact@v4
        with:
          name: evidence
          path: |
            evidence
            evidence-report
          include-hidden-files: true
