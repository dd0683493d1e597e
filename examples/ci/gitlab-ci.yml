# Copy to .gitlab-ci.yml in the repository of your device. docs/ci.md explains each step.
# Two identical benches share the work, and a third job joins their evidence and is the gate.
stages: [bench, gate]

variables:
  GIT_SUBMODULE_STRATEGY: recursive
  TOOL: ./eulynx-conformance  # a submodule, which pins the release that you have justified
  WAIVERS: conformance/waivers.toml
  BASELINE: conformance/verdicts.json

default:
  before_script:
    - python3 -m venv .venv
    - .venv/bin/pip install --quiet "$TOOL"

bench:
  stage: bench
  parallel:
    matrix:
      - BENCH: ["1", "2"]
  tags: ["bench-$BENCH"]
  resource_group: bench-$BENCH  # a bench serves one run at a time
  timeout: 4 hours
  script:
    # Exit status 1 and 3 leave evidence, which the gate judges as a whole. 2 leaves none.
    - status=0
    - .venv/bin/eulynx-conformance run --profile "conformance/bench-$BENCH.toml" --shard "$BENCH/2" --out "shards/$BENCH" || status=$?
    - test "$status" -ne 2
  artifacts:
    when: always
    paths: [shards/]

gate:
  stage: gate
  image: python:3.12
  script:
    - status=0
    - .venv/bin/eulynx-conformance merge shards/* --waivers "$WAIVERS" --out evidence || status=$?
    - .venv/bin/eulynx-conformance report evidence
    - if [ -f "$BASELINE" ]; then .venv/bin/eulynx-conformance compare "$BASELINE" evidence --waivers "$WAIVERS"; fi
    - exit "$status"
  artifacts:
    when: always
    paths: [evidence/, evidence-report/]
    reports:
      junit: evidence/junit.xml
