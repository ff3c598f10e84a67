name: sm lint
description: Checks the Markdown that drives AI agents, and annotates its issues.
branding:
  icon: map
  color: green

inputs:
  paths:
    description: The files and folders to report on, one on each line, from the working directory. By default, all.
    default: ""
  fail-on:
    description: The mildest severity that fails the step, which is error, warn or info.
    default: error
  working-directory:
    description: The project's folder, from the workspace.
    default: .
  sarif-file:
    description: Where to write the issues as SARIF too, from the workspace.
    default: ""

# Inputs reach the scripts as variables only: an expression in a script would be run as code.
runs:
  using: composite
  steps:
    - name: Install sm
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/setup.cjs"

    - name: Restore the locked plugins
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: |
        if [ -f .skill-map/plugins.lock.json ]; then
          node "$GITHUB_ACTION_PATH/host/bin/sm.cjs" plugins install
        fi

    - name: Lint
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        LINT_PATHS: ${{ inputs.paths }}
        LINT_FAIL_ON: ${{ inputs.fail-on }}
        LINT_SARIF_FILE: ${{ inputs.sarif-file }}
      run: |
        paths=()
        while read -r path; do
          if [ -n "$path" ]; then paths+=("$path"); fi
        done <<< "$LINT_PATHS"
        lint() {
          node "$GITHUB_ACTION_PATH/host/bin/sm.cjs" lint --format "$1" --fail-on "$LINT_FAIL_ON" -- "${paths[@]}"
        }

        if [ -n "$LINT_SARIF_FILE" ]; then
          # Exit code 1 stands for issues, which the last line reports. Any other leaves no file to upload.
          sarif=$(lint sarif) || { code=$?; [ "$code" -eq 1 ] || exit "$code"; }
          (
            cd "$GITHUB_WORKSPACE"
            mkdir -p -- "$(dirname -- "$LINT_SARIF_FILE")"
            printf '%s\n' "$sarif" > "$LINT_SARIF_FILE"
          )
        fi
        lint github
