<#
.SYNOPSIS
Runs one Pester file and writes the outcome of each test to a JSON report.
#>
param([string] $Pester, [string] $Path, [string] $Report)

[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
. "$PSScriptRoot/Common.ps1"
Import-Module $Pester -ErrorAction Stop
$configuration = New-PesterConfiguration
$configuration.Run.Path = [WildcardPattern]::Escape($Path)
$configuration.Run.PassThru = $true
$run = Invoke-Pester -Configuration $configuration

$outcomes = foreach ($test in $run.Tests) {
    $result = $test.Result -in 'Passed', 'Skipped' ? $test.Result : 'Failed'
    $reason = "$($test.ErrorRecord)" -replace '^is skipped, because '
    Get-Outcome "$(Split-Path $Path -Leaf): $($test.ExpandedPath)" $result $reason
}
ConvertTo-Json @($outcomes) | Set-Content -LiteralPath $Report
exit [int] ($run.Result -eq 'Failed')
