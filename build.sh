#!/usr/bin/env bash
# Runs build.ps1 with the pinned PowerShell, so that the .NET SDK is all a machine needs.
set -euo pipefail
cd "$(dirname "$0")"
dotnet tool restore >/dev/null
exec dotnet pwsh -NoProfile -NonInteractive -File ./build.ps1 "$@"
