<#
.SYNOPSIS
Builds the module into out/Sola.
#>
[CmdletBinding()]
param([ValidateSet('Build')] [string] $Task = 'Build')

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Write-Verbose $Task
dotnet publish "$PSScriptRoot/src/Sola.PowerShell" --configuration Release --output "$PSScriptRoot/out/Sola" --verbosity quiet
Copy-Item "$PSScriptRoot/module/*" "$PSScriptRoot/out/Sola" -Recurse -Force
