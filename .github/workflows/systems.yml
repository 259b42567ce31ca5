# The README's two commands on each system, as a new user with only the .NET SDK runs them. .ci/run is the whole check.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  readme:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: ./build.sh Demo
      - run: ./build.sh Install
      - name: Plot from the installed module, in a new session
        run: >
          dotnet pwsh -NoProfile -NonInteractive -Command
          'New-SolaTarget 2 -Fwhm 15 -DepthFwhm 2 | Export-SolaPlot target.png -ErrorAction Stop'
