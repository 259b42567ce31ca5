<#
.SYNOPSIS
Builds, tests and packages Sola. docs/development.md describes the tasks.

.PARAMETER Task
What to do. Every task but Lint first brings out/Sola up to date.

.PARAMETER Name
Test: run only tests/Pester/<Name>.Tests.ps1. Benchmark: run only benchmarks/<Name>.Benchmark.ps1. Wildcards work.

.PARAMETER Coverage
Test: also report the share of lines that the xunit tests run.

.PARAMETER ScriptArgument
Demo and Benchmark pass any further arguments on to their scripts.

.EXAMPLE
./build.ps1 Test -Name Help
#>
#Requires -Version 7.6
[CmdletBinding(PositionalBinding = $false)]
param(
    [Parameter(Position = 0)]
    [ValidateSet('Build', 'Test', 'Lint', 'Demo', 'Benchmark', 'Package', 'Install', 'Surface')]
    [string] $Task = 'Build',

    [string] $Name,

    [switch] $Coverage,

    [Parameter(ValueFromRemainingArguments)]
    [string[]] $ScriptArgument = @()
)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'
$InformationPreference = 'Continue'
foreach ($part in 'Common', 'Module', 'Parallel', 'LintRules', 'Lint', 'Xunit', 'Test', 'Package') {
    . "$PSScriptRoot/build/$part.ps1"
}

if ($Name -and $Task -notin 'Test', 'Benchmark') {
    throw '-Name goes with Test or Benchmark.'
}
if ($ScriptArgument -and $Task -notin 'Demo', 'Benchmark') {
    throw "$Task does not take '$ScriptArgument'."
}
if ($Coverage -and ($Task -ne 'Test' -or $Name)) {
    throw '-Coverage goes with Test, and no -Name.'
}

# The whole suite compiles its tests first, and then builds the module.
if ($Task -ne 'Lint' -and ($Task -ne 'Test' -or $Name)) {
    Build-Module
}

switch ($Task) {
    'Lint' { exit (Write-Summary (Invoke-Lint)) }
    'Test' {
        $outcomes = $Name ? (Invoke-SideBySide @(Get-PesterJob $Name)) : (Invoke-EverySuite -Coverage:$Coverage)
        exit (Write-Summary $outcomes)
    }
    'Demo' { Invoke-Script (Get-RepositoryPath examples/Demo.ps1) $ScriptArgument }
    'Benchmark' {
        foreach ($benchmark in Find-SourceScript benchmarks "$($Name ? $Name : '*').Benchmark.ps1") {
            Write-Step $benchmark.Name
            Invoke-Script $benchmark.FullName $ScriptArgument
        }
    }
    'Package' { Build-Package }
    'Install' { Install-ForUser }
    'Surface' {
        Invoke-Script (Get-RepositoryPath build/Write-Surface.ps1) (Get-RepositoryPath tests/PublicSurface.txt)
    }
}
