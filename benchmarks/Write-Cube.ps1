<#
.SYNOPSIS
Writes a cube of quiet Sun.
#>
[CmdletBinding()]
param([Parameter(Mandatory)] [string] $Path, [Parameter(Mandatory)] [int] $Size, [Parameter(Mandatory)] [int] $Hours)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
New-SolaCube -Size $Size -Hours $Hours -Seed 1 | Export-SolaData $Path -Force
