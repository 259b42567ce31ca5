<#
.SYNOPSIS
Runs one Pester file and writes the outcome of each test to a JSON report.
#>
param([string] $Pester, [string] $Path, [string] $Report)

. "$PSScriptRoot/Common.ps1"
Import-Module $Pester -ErrorAction Stop
$configuration = New-PesterConfiguration
$configuration.Run.Path = [WildcardPattern]::Escape($Path)
$configuration.Run.PassThru = $true
$run = Invoke-Pester -Configuration $configuration

$outcomes = foreach ($test in $run.Tests) {
    $result = $test.Result -in 'Passed', 'Skipped' ? $test.Result : 'Failed'
    Get-Outcome "$(Split-Path $Path -Leaf): $($test.ExpandedPath)" $result ("$($test.ErrorRecord)" -replace '^is skipped, because ')
}
ConvertTo-Json @($outcomes) | Set-Content -LiteralPath $Report
exit [int] ($run.Result -eq 'Failed')
