<#
.SYNOPSIS
Completes out/Sola with what follows from its cmdlets: the help and the manifest.
#>
param([Parameter(Mandatory)] [version] $Version)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'
foreach ($part in 'Common', 'HelpPage', 'Maml') {
    . "$PSScriptRoot/$part.ps1"
}

$folder = Get-RepositoryPath out/Sola
$cmdlets = @((Import-Module "$folder/Sola.psm1" -PassThru).ExportedCmdlets.Values | Sort-Object Name)
$views = @(Get-SourceFile module/Formats | Sort-Object Name | ForEach-Object { "Formats/$($_.Name)" })

ConvertTo-Maml $cmdlets | Set-Content -LiteralPath "$folder/en-US/Sola.PowerShell.dll-Help.xml"

$manifest = Get-Content -LiteralPath (Get-RepositoryPath module/Sola.psd1) -Raw
$manifest = $manifest -replace '^#.*\n'
$values = @{ ModuleVersion = "'$Version'" }
$lists = @{ CmdletsToExport = $cmdlets | ForEach-Object Name; FormatsToProcess = $views }
foreach ($key in $lists.Keys) {
    $values[$key] = "@(`n$(-join ($lists[$key] | Where-Object { $_ } | ForEach-Object { "        '$_'`n" }))    )"
}
foreach ($key in $values.Keys) {
    $manifest = $manifest -replace "(?m)(?<=^\s*$key\s*= ).*$", $values[$key]
}
Set-Content -LiteralPath "$folder/Sola.psd1" -Value $manifest -NoNewline
