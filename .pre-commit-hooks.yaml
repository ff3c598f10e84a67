# The gate is in `entry`, since a user's `args` replace those given here.
- id: sm-lint
  name: sm lint
  description: Checks the whole project, so that a deleted or renamed file is caught in the files that link to it.
  language: node
  entry: sm lint --fail-on warn
  pass_filenames: false
  # pre-commit counts no deleted file, and would skip a commit that only deletes.
  always_run: true

- id: sm-lint-files
  name: sm lint (staged files)
  description: Reports on the staged files alone.
  language: node
  entry: sm lint --fail-on warn
  # A file's name may start with a hyphen.
  args: ["--"]
  # Each process would read the whole project.
  require_serial: true
