packages:
  - packages/*
  - apps/*
  - tooling/kernel-build
  - tooling/reference
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
